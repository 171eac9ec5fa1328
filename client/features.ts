import { link } from "./link.ts";

type Feature = { default(...args: never[]): unknown };

/** What most pages never need is in features/. Each is a chunk, which imports nothing but the main script. */
const loaded: Record<string, Feature> = {};

/** Calls share one import, since Chromium settles several imports of one module in any order. */
const loading: Record<string, Promise<Feature> | undefined> = {};

/** A browser remembers that an import failed, so a second try needs another URL. */
function importChunk(path: string, afresh?: boolean): Promise<Feature> {
  return import(/* @vite-ignore */ `${path}.js${afresh ? `?${Date.now()}` : ""}`);
}

/** Runs a feature. With no arguments it is only loaded. */
export async function feature(name: string, ...args: unknown[]): Promise<unknown> {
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
    (chunk) => chunk.default(...(["save", link.checkpoint] as never[])),
    () => setTimeout(reload, 2000),
  );
}
