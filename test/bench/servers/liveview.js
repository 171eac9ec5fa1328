// Builds and runs the Phoenix app in `../liveview/`.
import { execFileSync, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { http, UNCOMPRESSED } from "../clients.js";

const PACKAGES = process.env.HEX_PACKAGES ? resolve(process.env.HEX_PACKAGES) : "";
const MIX = {
  cwd: join(import.meta.dirname, "../liveview"),
  env: { ...process.env, LANG: "C.UTF-8", MIX_ENV: "prod", HEX_PACKAGES: PACKAGES },
};

/** Idle schedulers would spin, which would count as CPU time. */
const NO_SPINNING = "+sbwt none +sbwtdcpu none +sbwtdio none";

function obstacle() {
  if (process.platform !== "linux") return "Only Linux tells the CPU time of Erlang's threads";
  if (spawnSync("elixir", ["--short-version"], MIX).error) return "`elixir` is not on PATH";
}

/** Gives false, and says why, where LiveView cannot be measured. */
export function buildLiveView() {
  const reason = obstacle();
  if (reason) {
    console.log(`\n${reason}, so LiveView is left out.`);
    return false;
  }
  // Standard output is for the tables alone.
  const mix = (task) => execFileSync("mix", [task], { ...MIX, stdio: ["inherit", process.stderr, "inherit"] });
  if (!PACKAGES) mix("deps.get");
  mix("compile");
  return true;
}

/** In microseconds. */
function cpuOfThreads(pid) {
  const nanoseconds = (thread) => Number.parseInt(readFileSync(`/proc/${pid}/task/${thread}/schedstat`, "utf8"), 10);
  return readdirSync(`/proc/${pid}/task`).reduce((sum, thread) => sum + nanoseconds(thread), 0) / 1000;
}

/** It answers the questions about CPU and memory that `probe.js` answers for Node. */
export function spawnLiveView(port, env) {
  const task = ["run", "--no-halt", "--no-compile", "--no-deps-check"];
  const child = spawn("elixir", ["--erl", NO_SPINNING, "-S", "mix", ...task], {
    cwd: MIX.cwd,
    env: { ...MIX.env, PORT: port, ...env },
    stdio: ["pipe", process.stderr, "inherit"],
  });
  const questions = {
    cpu() {
      if (!readFileSync(`/proc/${child.pid}/comm`, "utf8").startsWith("beam"))
        throw new Error("`elixir` is a wrapper that runs Erlang in another process. Put Elixir's own bin/ on PATH.");
      return cpuOfThreads(child.pid);
    },
    async memory() {
      return { live: Number(await http({ name: "liveview", port }, "/memory", { headers: UNCOMPRESSED })) };
    },
  };
  return {
    ask: async (question) => questions[question](),
    async stop() {
      child.stdin.end();
      await once(child, "exit");
    },
  };
}
