/**
 * What most pages never need is in chunks/. Nothing depends on when a chunk arrives, by three rules:
 *
 * - The chunks that the first HTML needs run together with the main script, as one graph of modules.
 * - A patch is applied only once its chunks have come, and then without a pause.
 * - A call that the server could not foresee waits for its chunk, in order. No patch is applied meanwhile, so the call
 *   finds the page as it was.
 */
import type { CallOf, ChunkName } from "../../runtime/protocol.ts";
import { serverAnswers } from "../foundation/urls.ts";
import type { Callable, ResultOf } from "./calls.ts";
import { importChunk, RETRY_MS } from "./import-chunk.ts";
import { reload } from "./reload.ts";

type Method = (...args: unknown[]) => unknown;

/** The chunks that have run: each one's function, or its functions by name. */
const defined: Record<string, object | undefined> = {};
const loading: Record<string, Promise<boolean> | undefined> = {};
const waitingCalls: Record<string, unknown[][] | undefined> = {};
const required = new Set<Promise<unknown>>();

/** A chunk's last statement. */
export function defineChunk<Name extends keyof Callable>(name: Name, chunk: Callable[Name]): void;
export function defineChunk(name: string, chunk: object): void {
  define(name, chunk);
}

function define(name: string, chunk: object): void {
  defined[name] ??= chunk;
  for (const args of waitingCalls[name]?.splice(0) ?? []) invoke(chunk, args);
}

/** An error in a chunk stops neither the patch nor the event that has called it. */
function invoke(chunk: object, args: unknown[]): unknown {
  try {
    return typeof chunk === "function"
      ? chunk(...args)
      : (chunk as Record<string, Method>)[`${args[0]}`](...args.slice(1));
  } catch (error) {
    reportError(error);
  }
}

/** Waits for a server that is down. False if one that is up does not have the chunk, as after a new version. */
async function fetchChunk(name: string): Promise<boolean> {
  for (let serverIsUp = false, tries = 0; ; tries++) {
    const module = await importChunk(`./${name}`, tries > 0).catch(() => undefined);
    if (module) define(name, defined[name] ?? module.default ?? {});
    else if (serverIsUp) loading[name] = waitingCalls[name] = undefined;
    if (module || serverIsUp) return !!module;
    serverIsUp = await serverAnswers();
    if (!serverIsUp) await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
  }
}

/** Fetches a chunk that nothing waits for yet. */
export function preloadChunk(name: ChunkName): Promise<boolean> {
  loading[name] ??= fetchChunk(name);
  return loading[name];
}

/** No patch is applied until this chunk has come. Gives a promise unless it is there. */
export function requireChunk(name: ChunkName): Promise<unknown> | undefined {
  if (defined[name]) return;
  const arrival = preloadChunk(name).then((hasCome) => {
    required.delete(arrival);
    if (!hasCome) reload();
  });
  required.add(arrival);
  return arrival;
}

/** The arrival of one of the required chunks that are still on their way, if there is any. */
export function missingChunk(): Promise<unknown> | undefined {
  return [...required][0];
}

/** Gives the chunk's result only if the chunk is there. */
export function callChunk<Name extends keyof Callable, Args extends CallOf<Callable[Name]>>(
  name: Name,
  ...args: Args
): ResultOf<Callable[Name], Args[0]> | undefined;
export function callChunk(name: ChunkName, ...args: unknown[]): unknown {
  const chunk = defined[name];
  if (chunk) return invoke(chunk, args);
  waitingCalls[name] ??= [];
  waitingCalls[name].push(args);
  requireChunk(name);
}
