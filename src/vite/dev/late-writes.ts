import { setTimeout as sleep } from "node:timers/promises";
import type { ViteDevServer } from "vite";
import { statsOf } from "../../foundation/stats-of.ts";

/** Longer than the 50 ms for which the watcher ignores a file after it has reported a change. */
const RECHECK_MS = 100;

function fingerprint(file: string): string | undefined {
  const stats = statsOf(file);
  return stats && `${stats.mtimeMs} ${stats.size}`;
}

/**
 * A save empties the file and then writes it. The watcher may report the first step and swallow the second, which would
 * leave the app with the empty file. So each changed file gets a second look.
 */
export function reportLateWrites({ watcher }: ViteDevServer): void {
  const timers = new Map<string, NodeJS.Timeout>();
  watcher.prependListener("change", (file: string) => {
    const seen = fingerprint(file);
    function recheck(): void {
      timers.delete(file);
      if ((fingerprint(file) ?? seen) !== seen) watcher.emit("change", file);
    }
    clearTimeout(timers.get(file));
    timers.set(file, setTimeout(recheck, RECHECK_MS).unref());
  });
}

/** A file that has been empty for longer is taken to be meant so. */
const SAVE_MS = 2000;

/** Waits while a save has emptied a file. As a module it would lack its exports, and turn open pages into the error page. */
export async function untilWritten(file: string): Promise<void> {
  while (hasJustBeenEmptied(file)) await sleep(10);
}

function hasJustBeenEmptied(file: string): boolean {
  const stats = statsOf(file);
  return stats?.size === 0 && Math.abs(Date.now() - stats.mtimeMs) < SAVE_MS;
}
