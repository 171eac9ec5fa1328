import { statSync } from "node:fs";
import type { ViteDevServer } from "vite";

/** Longer than the 50 ms for which the watcher ignores a file after it has reported a change. */
const RECHECK_MS = 100;

function stamp(file: string): string | undefined {
  try {
    const { mtimeMs, size } = statSync(file);
    return `${mtimeMs} ${size}`;
  } catch {
    return undefined;
  }
}

/**
 * A save empties the file and then writes it. The watcher may report the first step and swallow the second, which would
 * leave the app with the empty file. So each changed file gets a second look.
 */
export function reportLateWrites({ watcher }: ViteDevServer): void {
  const timers = new Map<string, NodeJS.Timeout>();
  watcher.prependListener("change", (file: string) => {
    const seen = stamp(file);
    function recheck(): void {
      timers.delete(file);
      if ((stamp(file) ?? seen) !== seen) watcher.emit("change", file);
    }
    clearTimeout(timers.get(file));
    timers.set(file, setTimeout(recheck, RECHECK_MS).unref());
  });
}
