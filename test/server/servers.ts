import { execFile, spawnSync } from "node:child_process";
import { join } from "node:path";
import { repository } from "../support/app-folder.ts";

/** For conditions that wait on a process to start, which a busy machine draws out. */
export const patiently = { timeout: 45_000 };

/** Runs the `pagewire` command. */
export function pagewire(cwd: string, ...args: string[]) {
  return new Promise<{ code: number; output: string }>((resolve) =>
    execFile(process.execPath, [join(repository, "lib/src/cli/index.js"), ...args], { cwd }, (error, out, err) =>
      resolve({ code: Number(error?.code ?? 0), output: out + err }),
    ),
  );
}

/** What `pagewire status` says of one of an app's servers. */
export async function statusOf(app, server = app) {
  const servers = JSON.parse((await pagewire(app.root, "status", "--json")).output);
  return servers.find(({ pid }) => pid === server.process.pid);
}

export async function workerPids(app, server = app) {
  return (await statusOf(app, server)).processes.map(({ pid }) => pid);
}

export function listening(server) {
  return server.waitForOutput("Listening on", patiently);
}

/** A zombie, which nothing reaps in some containers, counts as gone. */
export function isAlive(pid: number) {
  return /^\s*[^Z\s]/.test(spawnSync("ps", ["-o", "stat=", "-p", `${pid}`], { encoding: "utf8" }).stdout);
}

export function occurrences(text: string, part: string) {
  return text.split(part).length - 1;
}

/** Runs `task` over and over in several lanes. The function that it returns ends that, and gives the outcomes. */
export function keepDoing(lanes: number, task: (lane: number) => Promise<unknown>) {
  const results: unknown[] = [];
  const failures: unknown[] = [];
  let going = true;
  const runs = Array.from({ length: lanes }, async (_, lane) => {
    while (going && failures.length < 20) {
      await task(lane).then(
        (result) => results.push(result),
        (error) => failures.push(error),
      );
    }
  });
  return async () => {
    going = false;
    await Promise.all(runs);
    return { results, failures };
  };
}
