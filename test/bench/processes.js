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
import { spawnLiveView } from "./servers/liveview.js";

/** A server's `kind` says which protocol it speaks. */
const SERVERS = {
  floor: { kind: "floor", entry: "servers/floor.js" },
  pagewire: { kind: "pagewire", entry: "app/dist/server/index.js" },
  memo: { kind: "pagewire", entry: "app/memo/dist/server/index.js" },
  svelte: { kind: "renderer", entry: "peer/renderers.js" },
  react: { kind: "renderer", entry: "peer/renderers.js" },
  liveview: { kind: "liveview" },
  "liveview-stream": { kind: "liveview" },
  "liveview-awake": { kind: "liveview", env: { HIBERNATE_MS: "3600000" } },
  "liveview-hibernated": { kind: "liveview", env: { HIBERNATE_MS: "400" } },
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

/** Gives what `promise` gives, or ends the benchmark if a reply never comes. */
export async function withinAMinute(serverName, promise) {
  const stuck = setTimeout(() => assert.fail(`The ${serverName} server has not answered for a minute.`), 60_000);
  try {
    return await promise;
  } finally {
    clearTimeout(stuck);
  }
}

/** With `PROFILE=folder`, Pagewire's server writes a CPU profile there. */
function forkNode({ kind, entry }, port, env) {
  const profile =
    kind === "pagewire" && process.env.PROFILE ? ["--cpu-prof", "--cpu-prof-dir", process.env.PROFILE] : [];
  const child = fork(join(import.meta.dirname, entry), {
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
  return {
    async ask(question) {
      child.send(question);
      return (await once(child, "message"))[0];
    },
    async stop() {
      child.send("exit");
      await once(child, "exit");
    },
  };
}

/** Starts a fresh server on loopback. */
export async function startServer(name, env = {}) {
  const { kind, env: ownEnv } = SERVERS[name];
  const port = await freePort();
  const { ask, stop } =
    kind === "liveview" ? spawnLiveView(port, { ...env, ...ownEnv }) : forkNode(SERVERS[name], port, env);
  await until(() => accepts(port), `the ${name} server`);
  return {
    name,
    kind,
    port,
    ask,
    stop,
    /** The server's CPU time, of all its threads, while `work` runs. In microseconds. */
    async cpuOf(work) {
      const before = await ask("cpu");
      await withinAMinute(name, work());
      return (await ask("cpu")) - before;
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
