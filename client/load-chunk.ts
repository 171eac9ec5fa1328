import { line } from "./connection/line.ts";

type Chunk = { default(...args: never[]): unknown };

/** What most pages never need is in chunks/. A chunk imports nothing but the main script. */
const loaded: Record<string, Chunk> = {};

/** Calls share one import, since Chromium settles several imports of one module in any order. */
const loading: Record<string, Promise<Chunk> | undefined> = {};

/** A browser remembers that an import failed, so a second try needs another URL. */
function importChunk(path: string, afresh?: boolean): Promise<Chunk> {
  return import(/* @vite-ignore */ `${path}.js${afresh ? `?${Date.now()}` : ""}`);
}

/** Calls a chunk's default export. With no arguments it is only loaded. */
export async function runChunk(name: string, ...args: unknown[]): Promise<unknown> {
  if (!loaded[name]) {
    loading[name] ??= importChunk(`./${name}`).catch(() => importChunk(`./${name}`, true));
    const chunk = await loading[name].catch(() => {
      loading[name] = undefined;
      return args.length && reload();
    });
    if (chunk) loaded[name] ??= chunk;
  }
  return args.length && loaded[name]?.default(...(args as never[]));
}

/** Loads the page again with its state and fields. The code for it comes from the server as it is now, not as it was. */
export function reload(): undefined {
  importChunk("../reload", true).then(
    (chunk) => chunk.default(...(["save", line.checkpoint] as never[])),
    () => setTimeout(reload, 2000),
  );
}
