import { existsSync } from "node:fs";
import { availableParallelism } from "node:os";
import { basename, resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { errorFields } from "../foundation/error-fields.ts";
import type { Logger } from "../foundation/logger.ts";
import { isKeyOf } from "../foundation/plain-object.ts";
import { MAX_TIMER_MS } from "../foundation/settings.ts";

/** When a worker counts as failed, and what follows. */
export interface WorkerLimits {
  /** How long loading the module and its `start` may take. */
  startMs: number;
  /** The time between heartbeats, each of which runs the module's `check`. */
  heartbeatMs: number;
  /** A worker that leaves a heartbeat unanswered for this long is killed. */
  hungMs: number;
  /** Failed checks in a row at which a worker is stopped and replaced. */
  maxFailedChecks: number;
  /** The wait before a restart. It doubles with each failure in a row, up to `maxBackoffMs`. */
  backoffMs: number;
  maxBackoffMs: number;
  /** Restarts in a row after which the supervisor gives up on a worker. */
  maxRestarts: number;
  /** A worker that has run for this long has its count of failures reset. */
  stableMs: number;
  /** How long the module's `stop` may take before the worker is killed. */
  stopMs: number;
}

/** One job, and how many workers do it. */
export interface WorkerOptions extends Partial<WorkerLimits> {
  /** A module that may export `start`, `check` and `stop`. A relative path starts at the working folder. */
  module: string | URL;
  /** By default the module's file name. */
  name?: string;
  kind?: "process" | "thread";
  /** `"auto"` is one for each core. */
  count?: number | "auto";
  /** Copied to each worker's `start`. A function is called with each worker's index. */
  args?: unknown[] | ((index: number) => unknown[]);
  /** Added to the environment. */
  env?: Record<string, string>;
  /** Whether each line that a worker prints goes to the logger, or straight to this process's output. */
  output?: "log" | "inherit";
}

export interface SuperviseOptions {
  logger?: Logger;
  /** Called when a worker has used up `maxRestarts`. */
  onGiveUp?(worker: WorkerStatus): unknown;
}

/** What a worker's `start` gets. */
export interface WorkerContext<Args extends unknown[] = unknown[]> {
  name: string;
  /** From 0 to `count - 1`. A replacement has the index of the worker that it replaces. */
  index: number;
  args: Args;
  /** Aborted when the worker is asked to stop. */
  signal: AbortSignal;
}

export interface WorkerStatus {
  name: string;
  index: number;
  kind: "process" | "thread";
  /** `waiting` is the back-off before a restart, and `failed` means that the supervisor has given up. */
  state: "starting" | "running" | "stopping" | "waiting" | "stopped" | "failed";
  /** Of a live process. */
  pid?: number;
  /** Of a live thread. */
  threadId?: number;
  uptimeMs: number;
  restarts: number;
  lastFailure?: string;
}

/** The checked options of a single worker. */
export interface WorkerSpec extends Pick<Required<WorkerOptions>, "name" | "kind" | "env" | "output"> {
  /** The script that the process or thread runs. It must call `beWorker`. */
  entry: string;
  argv: string[];
  module: string;
  index: number;
  args: unknown[];
  limits: WorkerLimits;
}

const DEFAULT_LIMITS: WorkerLimits = {
  startMs: 60_000,
  heartbeatMs: 1000,
  hungMs: 10_000,
  maxFailedChecks: 3,
  backoffMs: 100,
  maxBackoffMs: 10_000,
  maxRestarts: 10,
  stableMs: 60_000,
  stopMs: 10_000,
};

/** More is a typing error, which would take the machine down. */
export const MAX_WORKERS = 1024;

const ENTRY = fileURLToPath(new URL("./worker-entry.js", import.meta.url));

function refuse(option: string, wanted: string, value: unknown): never {
  const given = typeof value === "string" ? JSON.stringify(value) : String(value);
  throw new TypeError(`The worker option "${option}" must be ${wanted}, not ${given}.`);
}

function limitsOf(given: Partial<WorkerLimits>): WorkerLimits {
  const limits = { ...DEFAULT_LIMITS };
  for (const [name, value] of Object.entries(given)) {
    if (!isKeyOf(limits, name)) {
      const known = ["module", "name", "kind", "count", "args", "env", "output", ...Object.keys(limits)];
      throw new TypeError(`There is no worker option "${name}". The options are ${known.join(", ")}.`);
    }
    if (value === undefined) continue;
    const least = name === "maxRestarts" ? 0 : 1;
    if (typeof value !== "number" || !(value >= least)) refuse(name, `a number from ${least} up`, value);
    limits[name] = Math.min(value, MAX_TIMER_MS);
  }
  return limits;
}

export function specsOf(options: WorkerOptions): WorkerSpec[] {
  const { module, name, kind = "process", count = 1, args = [], env = {}, output = "log", ...given } = options;
  const limits = limitsOf(given);
  if (typeof module !== "string" && !(module instanceof URL)) refuse("module", "a path or a file URL", module);
  const file = String(module).startsWith("file:") ? fileURLToPath(module) : resolve(String(module));
  if (!existsSync(file)) throw new Error(`There is no worker module at ${file}.`);
  if (kind !== "process" && kind !== "thread") refuse("kind", '"process" or "thread"', kind);
  if (output !== "log" && output !== "inherit") refuse("output", '"log" or "inherit"', output);
  const length = count === "auto" ? availableParallelism() : count;
  if (!Number.isInteger(length) || length < 1 || length > MAX_WORKERS) {
    refuse("count", `"auto" or a whole number from 1 to ${MAX_WORKERS}`, count);
  }
  return Array.from({ length }, (_, index) => ({
    entry: ENTRY,
    argv: [],
    module: pathToFileURL(file).href,
    name: name ?? basename(file).replace(/\.\w+$/, ""),
    index,
    kind,
    args: copyArgs(typeof args === "function" ? args(index) : args),
    env,
    output,
    limits,
  }));
}

function copyArgs(args: unknown[]): unknown[] {
  if (!Array.isArray(args)) refuse("args", "an array", args);
  try {
    return structuredClone(args);
  } catch (cause) {
    throw new TypeError(`The worker option "args" must be plain data: ${errorFields(cause).message}`, { cause });
  }
}
