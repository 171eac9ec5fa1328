import { dirname, resolve } from "node:path";
import { oneLine } from "../foundation/logger.ts";
import { loadBuiltEnv } from "../server/built-env.ts";
import { type ProcessStatus, pidFileOf, readStatus, type ServerStatus } from "../server/status-socket.ts";
import type { Command } from "./command.ts";
import { table } from "./table.ts";

/** As an init script's `status` has it. */
const NOT_RUNNING = 3;

function bytes(count: number): string {
  const power = Math.min(4, Math.floor(Math.log10(count || 1) / 3));
  return `${power ? (count / 1000 ** power).toFixed(1) : count} ${["B", "kB", "MB", "GB", "TB"][power]}`;
}

function duration(ms: number): string {
  const units = { d: 86_400_000, h: 3_600_000, min: 60_000 };
  const [unit, size] = Object.entries(units).find(([, size]) => ms >= 2 * size) ?? ["s", 1000];
  return `${Math.floor(ms / size)} ${unit}`;
}

function row({ index, pid, state, uptimeMs, restarts, stats }: ProcessStatus): string[] {
  const counts = stats && [
    stats.views,
    stats.sockets,
    ...[stats.bytesIn, stats.bytesOut, stats.memoryBytes].map(bytes),
  ];
  const shown = state === "running" && !stats ? "unresponsive" : state;
  return [index ?? "-", pid ?? "-", shown, duration(uptimeMs), restarts, ...(counts ?? [])].map(String);
}

function describe({ pid, url, state, processes }: ServerStatus): string {
  const head = ["worker", "pid", "state", "up", "restarts", "views", "sockets", "in", "out", "memory"];
  const failures = processes.flatMap(({ index, lastFailure }) =>
    lastFailure ? [`  Last failure: worker ${index} ${oneLine(lastFailure)}`] : [],
  );
  const rows = processes.length ? [table([head, ...processes.map(row)])] : [];
  return [`${url} is ${state}, with PID ${pid}`, ...rows, ...failures].join("\n");
}

function isWell({ state, processes }: ServerStatus): boolean {
  // The old workers of a reload are no fault.
  const well = ({ index }: ProcessStatus): boolean =>
    processes.some((other) => other.index === index && other.state === "running" && other.stats);
  return state === "running" && processes.every(well);
}

export const status: Command = {
  summary: "Show an app's running servers, with their workers, views, sockets and bytes.",
  usage: "[dir] [--pid-file <path>] [--json]",
  help: `${table([
    ["dir", "The app's folder, which holds dist/. By default the current one."],
    ["--pid-file <path>", "The server's PAGEWIRE_PID_FILE, if it has one and this shell does not."],
    ["--json", "Print every count, as JSON."],
  ])}\n\nThe exit code is 0 if all is running, 1 if a server or worker is not, and 3 if there is no server.`,
  options: { json: { type: "boolean" }, "pid-file": { type: "string" } },
  maxArguments: 1,
  async run(options, [folder = "."]) {
    loadBuiltEnv(resolve(folder, "dist"));
    const pidFile = options["pid-file"] ? resolve(String(options["pid-file"])) : pidFileOf(folder);
    const servers = await readStatus(pidFile);
    const text = servers.map(describe).join("\n\n") || `No server is running. Looked in ${dirname(pidFile)}.`;
    console.log("%s", options.json ? JSON.stringify(servers, null, 2) : text);
    if (!servers.length) return NOT_RUNNING;
    return servers.every(isWell) ? 0 : 1;
  },
};
