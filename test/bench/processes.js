import assert from "node:assert/strict";
import { fork } from "node:child_process";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { connect, createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { TINY } from "./scale.js";

const ENTRIES = {
  floor: "servers/floor.js",
  pagewire: "app/dist/server/index.js",
  memo: "app/memo/dist/server/index.js",
  peer: "peer/server.js",
  renderers: "peer/renderers.js",
};

export const scratch = mkdtempSync(join(tmpdir(), "pagewire-bench-"));
process.on("exit", () => rmSync(scratch, { recursive: true, force: true }));

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

export async function until(condition, what, timeoutMs = 60_000) {
  const deadline = performance.now() + timeoutMs;
  while (!(await condition())) {
    if (performance.now() > deadline) throw new Error(`Gave up waiting for ${what}.`);
    await sleep(20);
  }
}

function accepts(port) {
  const socket = connect(port, "127.0.0.1");
  return once(socket, "connect")
    .then(
      () => true,
      () => false,
    )
    .finally(() => socket.destroy());
}

/** Starts a fresh server on loopback. With `PROFILE=folder`, Pagewire's writes a CPU profile there. */
export async function startServer(name, env = {}) {
  const port = await freePort();
  const profile =
    ENTRIES[name].startsWith("app") && process.env.PROFILE ? ["--cpu-prof", "--cpu-prof-dir", process.env.PROFILE] : [];
  const child = fork(join(import.meta.dirname, ENTRIES[name]), {
    execArgv: [
      "--expose-gc",
      "--import",
      join(import.meta.dirname, "servers/probe.js"),
      ...profile,
      ...(process.env.SERVER_FLAGS?.match(/\S+/g) ?? []),
    ],
    env: {
      PORT: port,
      HOST: "127.0.0.1",
      NODE_ENV: "production",
      PAGEWIRE_SECRET: randomBytes(32).toString("hex"),
      PAGEWIRE_UPLOAD_DIR: scratch,
      ...env,
    },
    stdio: ["ignore", "ignore", "inherit", "ipc"],
  });
  await until(() => accepts(port), `the ${name} server`);
  async function ask(question) {
    child.send(question);
    return (await once(child, "message"))[0];
  }
  return {
    name,
    port,
    ask,
    /** The server's CPU time, of all its threads, while `work` runs. In microseconds. */
    async cpuOf(work) {
      const before = await ask("cpu");
      const stuck = setTimeout(() => assert.fail(`The ${name} server has not answered for a minute.`), 60_000);
      await work();
      clearTimeout(stuck);
      return (await ask("cpu")) - before;
    },
    async stop() {
      child.send("exit");
      await once(child, "exit");
    },
  };
}

/** Runs `work` with fresh servers, which it gets by name. */
export async function withFreshServers(names, work, env = {}) {
  const servers = await Promise.all(names.map((name) => startServer(name, env)));
  try {
    return await work(Object.fromEntries(servers.map((server) => [server.name, server])));
  } finally {
    await Promise.all(servers.map((server) => server.stop()));
  }
}

const shared = {};

async function withSharedServers(names, work) {
  for (const name of names) shared[name] ??= await startServer(name);
  return work(Object.fromEntries(names.map((name) => [name, shared[name]])));
}

/** Starting servers would be most of a tiny run, so its parts share them. They end with this process. */
export const withServers = TINY ? withSharedServers : withFreshServers;
