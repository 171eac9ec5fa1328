import { once } from "node:events";
import { expect, test } from "vitest";
import { WebSocket } from "ws";
import { useApp } from "../support/app.ts";
import { connectWire, FIRST_HOLE, openWire } from "../support/wire.ts";
import { logIn, logs, rawConnection, serverWith } from "./production-app.ts";

const app = useApp({ fixture: "production", mode: "build" });

const kinds = [
  ["a plain process", {}],
  ["workers", { PAGEWIRE_WORKERS: "1" }],
];
const HOUR = 3_600_000;

test.each(kinds)("%s: serves as ever while it tells balancers that it is leaving", async (_, env) => {
  const server = await serverWith(app, { shutdownDelayMs: HOUR }, env);
  void server.stop();
  await expect.poll(async () => (await fetch(server.url("/_pagewire/ready"))).status).toBe(503);
  expect((await fetch(server.url("/_pagewire/health"))).status).toBe(200);
  const wire = await openWire(server.url("/"));
  wire.event(FIRST_HOLE);
  await expect.poll(() => wire.text).toContain("count 1");
});

test.each(kinds)("%s: Ctrl-C waits for no balancer, event stream or app's socket", async (_, env) => {
  const server = await serverWith(app, { shutdownDelayMs: HOUR, shutdownMs: HOUR }, env);
  const events = (await fetch(server.url("/stream?how=open"))).text();
  await logs(server, "started open");
  const socket = new WebSocket(server.url("/rooms/a"), { headers: { cookie: await logIn(server, "ann") } });
  await once(socket, "open");
  const closed = once(socket, "close");
  expect(await server.stop("SIGINT")).toEqual({ code: 0, signal: null });
  expect([await events, (await closed)[0]]).toEqual(["data: first\n\n", 1012]);
});

test("ends by itself after the delay, which a reload does not take", async () => {
  const brief = await serverWith(app, { shutdownDelayMs: 50 });
  expect(await brief.stop()).toEqual({ code: 0, signal: null });
  const server = await serverWith(app, { shutdownDelayMs: HOUR }, { PAGEWIRE_WORKERS: "1" });
  process.kill(server.process.pid, "SIGHUP");
  await server.waitForOutput("Reloaded");
});

test.each(kinds)("%s: closes an idle connection after keepAliveMs, and starts without its PID file", async (_, env) => {
  const PAGEWIRE_PID_FILE = `${app.root}/probe.ts/server.pid`;
  const server = await serverWith(app, { keepAliveMs: 1000 }, { PAGEWIRE_PID_FILE, ...env });
  expect(server.output).toContain(`Cannot write ${PAGEWIRE_PID_FILE}`);
  const raw = await rawConnection(server);
  raw.socket.write("GET /echo HTTP/1.1\r\nHost: a\r\n\r\n");
  await raw.closed;
  expect(raw.text).toMatch(/Keep-Alive: timeout=1\r\n.*got/s);
});

test("what a handler has set is in the checkpoint that comes with it, although a load shares that render", async () => {
  const wire = await openWire(app.url("/note"));
  const checkpoint = new Promise((resolve) =>
    wire.socket.on("message", () => wire.text.includes('"saved"') && resolve(wire.checkpoint)),
  );
  wire.event(FIRST_HOLE);
  const rebuilt = await connectWire({ ...wire.page, token: "gone" });
  await rebuilt.hello({ checkpoint: await checkpoint });
  await expect.poll(() => rebuilt.text).toContain("reconcile");
  expect(rebuilt.text).toContain('"saved"');
});
