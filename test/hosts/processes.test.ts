// biome-ignore-all lint/suspicious/noTemplateCurlyInString: these are the references of .env files
import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, onTestFinished, test } from "vitest";
import { STARTER } from "../../src/cli/starter.ts";
import { resolveSettings } from "../../src/foundation/settings.ts";
import { httpServer } from "../../src/server/standalone/listen.ts";
import { App, startApp, useApp } from "../support/app.ts";
import { repository } from "../support/app-folder.ts";
import { freePort } from "../support/ports.ts";
import { startProcess } from "../support/process.ts";
import { FIRST_HOLE, openWire } from "../support/wire.ts";
import { files } from "./hosts-app.ts";

const app = useApp({ files, mode: "build" });
// The path of a socket has to be short.
const sockets = mkdtempSync(join(tmpdir(), "pagewire-hosts-"));
afterAll(() => rmSync(sockets, { recursive: true }));

function node(args: string[], env) {
  const child = startProcess(process.execPath, args, { cwd: app.root, env: { ...app.env, ...env } });
  onTestFinished(() => child.close());
  return child;
}

const script = (code: string, env) => node(["--input-type=module", "-e", code], env);

async function expectToHear(servers, PAGEWIRE_BROKER: string, text: string) {
  expect(existsSync(PAGEWIRE_BROKER)).toBe(true);
  // A message is not kept for a subscriber that is still connecting.
  const code = `import { channel } from "pagewire"; setInterval(() => channel("news").publish("${text}"), 20);`;
  const publisher = script(code, { PAGEWIRE_BROKER });
  for (const server of servers) await server.waitForOutput(`heard ${text}`);
  await publisher.close();
}

// Vite expands a variable by itself if the environment has it empty.
const ENV = "PASSWORD=a$&b\nURL=<${PASSWORD}>\nVITE_URL=$URL\nEMPTY=${UNSET:+$PASSWORD}\nCUT=hidden#word\n";

async function expectEnv(server) {
  expect(await (await fetch(server.url("/env?URL&VITE_URL&EMPTY"))).json()).toEqual(["<a$&b>", "<a$&b>", ""]);
  await server.waitForOutput(/CUT in .*#/);
  expect(server.output).not.toContain("hidden");
}

test("vite reads .env whole, and opens PAGEWIRE_BROKER, also after a restart and at a new path", async () => {
  const [first, second] = [join(sockets, "first"), join(sockets, "second")];
  const dev = await startApp({ mode: "dev", files: { ...files, ".env": `${ENV}PAGEWIRE_BROKER=${first}` } });
  await expectEnv(dev);
  await expectToHear([dev], first, "at first");
  for (const [text, path] of [
    ["again", first],
    ["elsewhere", second],
  ]) {
    const from = dev.output.length;
    dev.write(".env", `PAGEWIRE_BROKER=${path} # ${text}`);
    await dev.waitForOutput("subscribed", { from });
    await expectToHear([dev], path, text);
  }
  expect(existsSync(first)).toBe(false);
});

test("vite build and the built server read .env whole, and the build needs no server at PAGEWIRE_BROKER", async () => {
  const env = `${ENV}PAGEWIRE_BROKER=${join(sockets, "build")}`;
  const built = new App({ mode: "build", files: { "pages/env.ts": files["pages/env.ts"], ".env": env } });
  onTestFinished(() => built.close());
  await built.prepare();
  const output = await built.build();
  expect(output).toMatch(/CUT in .*#/);
  expect(output).not.toMatch(/broker/i);
  await built.start();
  await expectEnv(built);
});

test("vite preview opens PAGEWIRE_BROKER, and loadApp joins a server that has it", async () => {
  const PAGEWIRE_BROKER = join(sockets, "preview");
  const vite = join(repository, "node_modules/vite/bin/vite.js");
  const preview = node([vite, "preview", "--host", "127.0.0.1", "--port", `${await freePort()}`], { PAGEWIRE_BROKER });
  await preview.waitForOutput("subscribed");
  const guest = script('await (await import("pagewire/server")).loadApp(); setInterval(() => {}, 1000)', {
    PAGEWIRE_BROKER,
  });
  await guest.waitForOutput("subscribed");
  await expectToHear([preview, guest], PAGEWIRE_BROKER, "both");
});

test("loadApp opens PAGEWIRE_BROKER, although the host has used a channel before", async () => {
  const PAGEWIRE_BROKER = join(sockets, "mounted");
  const code = `import { channel } from "pagewire";
    import { loadApp } from "pagewire/server";
    channel("other").subscribe(() => {});
    await loadApp();
    setInterval(() => {}, 1000);`;
  const host = script(code, { PAGEWIRE_BROKER });
  await host.waitForOutput("subscribed");
  await expectToHear([host], PAGEWIRE_BROKER, "mounted");
});

async function withWaitingHandler(env) {
  const server = await app.startAnother(env);
  await server.waitForOutput("Listening on");
  const wire = await openWire(server.url("/slow"));
  wire.event(FIRST_HOLE);
  await server.waitForOutput("handler is waiting");
  return { server, wire };
}

test.each([
  ["a plain process", undefined],
  ["workers", "1"],
])("%s: a stuck request gets no second shutdownMs after a stuck handler", async (_, PAGEWIRE_WORKERS) => {
  const OPTIONS = JSON.stringify({ settings: { drainMs: 1, shutdownMs: 1000 } });
  const { server } = await withWaitingHandler({ OPTIONS, PAGEWIRE_WORKERS });
  fetch(server.url("/stuck")).catch(() => {});
  await server.waitForOutput("request is stuck");
  void server.stop();
  await server.process.succeeded();
  expect(server.output).not.toContain("long after the view");
});

test("workers drain when every process gets SIGTERM, twice, as on Heroku", async () => {
  const { server, wire } = await withWaitingHandler({ PAGEWIRE_WORKERS: "1", RELEASE: "release" });
  process.kill(-server.process.pid, "SIGTERM");
  await server.waitForOutput("Draining");
  process.kill(-server.process.pid, "SIGTERM");
  expect((await fetch(server.url("/account"))).status).toBe(200);
  app.write("release", "");
  await server.process.succeeded();
  await expect.poll(() => wire.text).toContain("finished");
  expect(server.output).not.toContain("Restarting");
});

test.each([
  [1000, 60_000],
  [905_000, 905_000],
])("with a keepAliveMs of %d, a connection that has had no request yet is kept for %d ms", (keepAliveMs, kept) => {
  const ignore = () => {};
  expect(httpServer(resolveSettings({ keepAliveMs }), ignore, ignore).headersTimeout).toBe(kept);
});

test("the starter answers pnpm for every dependency that has an install script", async () => {
  const { packages } = (await import("../../package-lock.json")).default;
  const scripted = Object.entries(packages).filter(([path, entry]) => path && entry.hasInstallScript && !entry.dev);
  expect(scripted).not.toEqual([]);
  for (const [path] of scripted)
    expect(STARTER["pnpm-workspace.yaml"]).toContain(`  ${path.split("node_modules/").at(-1)}: false\n`);
});
