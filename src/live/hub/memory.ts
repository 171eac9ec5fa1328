import { totalmem } from "node:os";
import { getHeapSpaceStatistics, getHeapStatistics, setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { resourceLimits } from "node:worker_threads";

const MB = 1024 * 1024;

/** How many processes share the machine's memory. A server worker is told by its primary. */
export const sharing = { processes: 1 };

/** The last value that a flag of Node's has been given. */
function flag(name: string): number | undefined {
  const flags = `${process.env.NODE_OPTIONS ?? ""} ${process.execArgv.join(" ")}`.replaceAll("_", "-");
  const value = [...flags.matchAll(new RegExp(`--${name}[= ](\\d+)`, "g"))].at(-1)?.[1];
  return Number(value) || undefined;
}

function machineBytes(): number {
  return Math.min(totalmem(), process.constrainedMemory() || Number.POSITIVE_INFINITY);
}

/** What V8 dies at is the limit of its old generation. It reports only the sum with the young, which may be 192 MB. */
function findHeapLimit(): number {
  const total = getHeapStatistics().heap_size_limit;
  const percent = flag("max-old-space-size-percentage");
  const megabytes = flag("max-old-space-size") ?? resourceLimits.maxOldGenerationSizeMb;
  if (percent) return Math.min(total, (machineBytes() * percent) / 100);
  if (megabytes) return Math.min(total, megabytes * MB);
  return total - Math.max(total / 10, 3 * (flag("max-semi-space-size") ?? 0) * MB);
}

let limits: { heap: number; machine: number } | undefined;

export function memoryLimits(): { heap: number; machine: number } {
  limits ??= { heap: findHeapLimit(), machine: machineBytes() / sharing.processes };
  return limits;
}

/** How full this process is, garbage included: of its heap or of its part of the machine, whichever is fuller. */
export function percentInUse(withYoung = false): number {
  const { heap, machine } = memoryLimits();
  let used = 0;
  let reusable = 0;
  for (const space of getHeapSpaceStatistics()) {
    const isYoung = space.space_name.startsWith("new_");
    if (withYoung || !isYoung) used += space.space_used_size;
    if (!isYoung) reusable += Math.max(0, space.physical_space_size - space.space_used_size);
  }
  return 100 * Math.max(used / heap, (process.memoryUsage.rss() - reusable) / machine);
}

let collect: (() => void) | undefined = globalThis.gc;

/** The same without garbage. It stops the process for a full collection. */
export function percentAlive(): number {
  if (!collect) {
    setFlagsFromString("--expose-gc");
    collect = runInNewContext("gc") as () => void;
    setFlagsFromString("--no-expose-gc");
  }
  collect();
  return percentInUse();
}
