import { line } from "./connection/line.ts";
import { outbox } from "./connection/outbox.ts";
import { everEdited, hasEdits } from "./fields/edits.ts";
import { serverAnswers } from "./page.ts";

type Chunk = { default(...args: never[]): unknown };

/** What most pages never need is in chunks/. A chunk imports nothing but the main script. */
const loaded: Record<string, Chunk> = {};

/** Calls share one import, since Chromium settles several imports of one module in any order. */
const loading: Record<string, Promise<Chunk | undefined> | undefined> = {};

/** A browser remembers that an import failed, so a second try needs another URL. */
function importChunk(path: string, afresh?: boolean): Promise<Chunk> {
  return import(/* @vite-ignore */ `${path}.js${afresh ? `?${Date.now()}` : ""}`);
}

const RETRY_MS = 1000;

/** Waits for a server that is down. Undefined if one that is up does not have the chunk, as after a new version. */
async function fetchChunk(name: string): Promise<Chunk | undefined> {
  for (let serverIsUp = false, tries = 0; ; tries++) {
    const chunk = await importChunk(`./${name}`, tries > 0).catch(() => undefined);
    if (chunk || serverIsUp) return chunk;
    serverIsUp = await serverAnswers();
    if (!serverIsUp) await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
  }
}

/** Calls a chunk's default export. With no arguments it is only loaded. */
export async function runChunk(name: string, ...args: unknown[]): Promise<unknown> {
  if (!loaded[name]) {
    loading[name] ??= fetchChunk(name);
    const chunk = await loading[name];
    if (chunk) loaded[name] = chunk;
    else {
      loading[name] = undefined;
      if (args.length) reload();
    }
  }
  return args.length && loaded[name]?.default(...(args as never[]));
}

/**
 * Loads the page again with its state and fields. The code for it comes from the server as it is now, not as it was, so
 * the arguments keep their places for good.
 */
export function reload(frames = [...line.unapplied]): undefined {
  importChunk("../reload", true).then(
    (chunk) => {
      const waiting = [...outbox].map(({ type }) => type);
      const page = [line.lag, [...frames, ...line.unapplied], waiting, everEdited, hasEdits];
      chunk.default(...(["save", line.checkpoint, ...page] as never[]));
    },
    () => setTimeout(reload, RETRY_MS, frames),
  );
}
