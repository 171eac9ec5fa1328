import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, onTestFinished, test, vi } from "vitest";
import { defaultLogger } from "../../src/foundation/logger.ts";
import { useApp } from "../support/app.ts";
import { connectWire, FIRST_HOLE, openWire } from "../support/wire.ts";
import { listening, pagewire, statusOf } from "./servers.ts";

vi.setConfig({ testTimeout: 90_000, hookTimeout: 180_000 });

const app = useApp({ fixture: "workers", mode: "build", env: { PINO: "1", DIAGNOSTICS: "1" } });
beforeAll(() => listening(app));

const FORGERY = 'x\n{"level":50,"msg":"forged"}\r\n[pagewire] error: forged\u2028\u0085\u009b2J\u001b[2J\u007f %s';
const records = (server) =>
  server.output
    .split("\n")
    .slice(0, -1)
    .filter((line) => line.startsWith("{"))
    .map((line) => JSON.parse(line));

test("counts views, sockets and bytes, for the app and for status, and not for the public", async () => {
  const stats = async () => (await fetch(app.url("/stats"))).json();
  expect(await stats()).toMatchObject({ views: 0, sockets: 0, bytesIn: 0, bytesOut: 0 });
  await fetch(app.url("/"));
  const [kept, dropped] = [await openWire(app.url("/")), await openWire(app.url("/"))];
  dropped.socket.terminate();
  kept.event(FIRST_HOLE);
  const counts = { views: 3, unclaimedViews: 1, parkedViews: 1, sockets: 1 };
  await expect.poll(stats).toMatchObject(counts);
  await expect.poll(async () => Object.values(await stats()).every((count) => count > 0)).toBe(true);
  expect((await statusOf(app)).processes).toMatchObject([{ pid: app.process.pid, state: "running", stats: counts }]);

  for (const [path, body] of Object.entries({ health: "ok", ready: "ready" })) {
    const response = await fetch(app.url(`/_pagewire/${path}`));
    expect([await response.text(), response.headers.get("cache-control")]).toEqual([body, "no-store"]);
  }
  for (const path of ["status", "stats"]) expect((await fetch(app.url(`/_pagewire/${path}`))).status).toBe(404);
});

test("publishes requests, loads, events, renders and connections on diagnostics channels", async () => {
  const url = app.url("/?id=traced");
  const heard = (name) => records(app).filter((record) => record.channel === name && record.url === url);
  const types = () => heard("connection").map(({ type }) => type);
  const wire = await openWire(url);
  wire.event(FIRST_HOLE);
  await expect.poll(() => wire.text).toContain("count 1.");
  wire.socket.terminate();
  await expect.poll(types).toEqual(["claim", "park"]);
  await (await connectWire(wire.page)).hello({ received: wire.received });
  await (await connectWire({ ...wire.page, token: "gone.gone" })).hello({ tab: "another" });
  await expect.poll(types).toEqual(["claim", "park", "resume", "rebuild"]);
  const durationMs = expect.any(Number);
  expect(heard("request")).toMatchObject([{ method: "GET", status: 200, durationMs }]);
  expect(heard("load")).toMatchObject([1, 2].map(() => ({ file: "index.tsx", durationMs })));
  expect(heard("event")).toMatchObject([{ type: "click", component: expect.stringContaining("Home"), durationMs }]);
  expect(heard("render")[0]).toMatchObject({ durationMs });
});

test("logs through pino, with the error's details, and a user's text cannot forge a line", async () => {
  await fetch(app.url(`/fail?name=${encodeURIComponent(FORGERY)}`));
  await expect
    .poll(() => records(app).filter(({ level }) => level === 50))
    .toMatchObject([
      {
        name: "shop",
        msg: "Error in a request",
        path: "/fail",
        err: {
          type: "Error",
          message: expect.stringContaining(`No such user: ${FORGERY.split("\r")[0]}`),
          stack: expect.stringContaining("fail.ts"),
        },
      },
    ]);
});

function printed(dev, log) {
  const lines = [];
  const spies = ["log", "error"].map((name) => vi.spyOn(console, name).mockImplementation((_, x) => lines.push(x)));
  log(defaultLogger(dev));
  for (const spy of spies) spy.mockRestore();
  return lines;
}

test.each([true, false])("a user's text cannot forge a line or steer a terminal by default (dev: %s)", (dev) => {
  const [entry] = printed(dev, (logger) => logger.error({ err: new Error(FORGERY), path: FORGERY }, FORGERY));
  expect(entry.replaceAll(dev ? "\n  " : "", "")).not.toMatch(/[\p{Cc}\u2028\u2029]/u);
  if (!dev) expect(JSON.parse(entry)).toMatchObject({ level: 50, msg: FORGERY, err: { message: FORGERY } });
});

test("the default logger keeps an error's code and cause, and follows PAGEWIRE_LOG_LEVEL", () => {
  const err = Object.assign(new Error("outer", { cause: new Error("inner") }), { code: "EACCES" });
  expect(JSON.parse(printed(false, (logger) => logger.error({ err }, "Failed"))[0]).err).toMatchObject({
    code: "EACCES",
    cause: { message: "inner" },
  });
  onTestFinished(() => void vi.unstubAllEnvs());
  for (const [level, count] of Object.entries({ "": 3, debug: 4, info: 3, warn: 2, error: 1 })) {
    vi.stubEnv("PAGEWIRE_LOG_LEVEL", level);
    expect(printed(false, (logger) => Object.values(logger).map((log) => log({}, "Hello"))).length).toBe(count);
  }
});

test("status finds a server by its PID file, and forgets one that was killed", async () => {
  const pidFile = join(app.root, "run/app.pid");
  const server = await app.startAnother({ PAGEWIRE_PID_FILE: pidFile });
  await listening(server);
  expect(app.read("run/app.pid")).toBe(`${server.process.pid}\n`);
  expect(await pagewire("/", "status", "--pid-file", pidFile)).toEqual({
    code: 0,
    output: expect.stringContaining(`${server.url("/")} is running, with PID ${server.process.pid}`),
  });
  await server.stop("SIGKILL");
  expect(await pagewire("/", "status", "--pid-file", pidFile)).toEqual({
    code: 3,
    output: `No server is running. Looked in ${join(app.root, "run")}.\n`,
  });
  expect(readdirSync(join(app.root, "run"))).toEqual(["app.pid"]);
});

test("a plain server removes its PID file as it ends", async () => {
  expect((await pagewire("/", "status", app.root)).code).toBe(0);
  expect(await app.stop()).toEqual({ code: 0, signal: null });
  expect(existsSync(join(app.root, ".pagewire/server.pid"))).toBe(false);
});

test.each([
  [["--help"], 0, /^Usage: pagewire <command>.*status/s],
  [["--version"], 0, /^\d+\.\d+\.\d+/],
  [["status", "--help"], 0, /^Usage: pagewire status.*--pid-file/s],
  [["stauts"], 2, /^There is no command "stauts".*status/s],
  [["status", "--jsno"], 2, /'--jsno'.*Usage: pagewire status/s],
  [["status", "a", "b"], 2, /Unexpected argument "b"/],
])("pagewire %j explains itself", async (args, code, pattern) => {
  expect(await pagewire("/", ...args)).toEqual({ code, output: expect.stringMatching(pattern) });
});
