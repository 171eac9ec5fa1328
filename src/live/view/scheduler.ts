import type { Writable } from "node:stream";
import { setImmediate as nextTurn } from "node:timers/promises";
import { detached } from "../../foundation/async-context.ts";
import type { View } from "./view.ts";

/** Rendering many views and then writing to them all is cheaper than alternating, since each write empties the caches. */
const BATCH = 500;

/** After this long, other users' events and renders get a turn before the rest of a large change is rendered. */
const SLICE_MS = 50;

let waiting: View[] = [];
const flushing = new Set<Promise<void>>();
let corked: Writable[] | undefined;

/** One turn of the event loop renders every view that has changed, however many changes there were. */
export function scheduleFlush(view: View): void {
  if (waiting.push(view) === 1) setImmediate(detached, flushAll);
}

/** Resolves once the views that have changed so far have had their turn. */
export async function viewsFlushed(): Promise<void> {
  await nextTurn();
  await Promise.all(flushing);
}

function flushAll(): void {
  const views = waiting;
  waiting = [];
  const reached = flushSlice(views, 0);
  if (reached === views.length) return;
  const rest: Promise<void> = flushRest(views, reached).finally(() => flushing.delete(rest));
  flushing.add(rest);
}

async function flushRest(views: View[], start: number): Promise<void> {
  for (let at = start; at < views.length; at = flushSlice(views, at)) await nextTurn();
}

/** Gives the index of the first view that is left. */
function flushSlice(views: View[], start: number): number {
  const deadline = performance.now() + SLICE_MS;
  let at = start;
  do {
    const end = Math.min(at + BATCH, views.length);
    corked = views.length > 1 ? [] : undefined;
    try {
      do views[at++].wake();
      while (at < end && performance.now() < deadline);
    } finally {
      for (const stream of corked ?? []) stream.uncork();
      corked = undefined;
    }
  } while (at < views.length && performance.now() < deadline);
  return at;
}

/** While many views render, holds back what is written to a socket until the end of the batch. */
export function joinBatch(stream: Writable): void {
  if (!corked || stream.writableCorked) return;
  stream.cork();
  corked.push(stream);
}

/** Runs `task` once all pending promise callbacks have, and before any timer or I/O. */
export function afterMicrotasks(task: () => void): void {
  queueMicrotask(() => process.nextTick(task));
}
