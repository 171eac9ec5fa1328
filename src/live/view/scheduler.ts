import type { Writable } from "node:stream";
import { Run } from "./run.ts";
import type { View } from "./view.ts";

/** Rendering many views and then writing to them all is cheaper than alternating, since each write empties the caches. */
const BATCH = 500;

let waiting: View[] = [];
let corked: Writable[] | undefined;

/** One turn of the event loop renders every view that has changed, however many changes there were. */
export function scheduleFlush(view: View): void {
  if (waiting.push(view) === 1) setImmediate(Run.outside, flushAll);
}

function flushAll(): void {
  const views = waiting;
  waiting = [];
  const inBatches = views.length > 1;
  for (let start = 0; start < views.length; start += BATCH) {
    corked = inBatches ? [] : undefined;
    try {
      for (const view of views.slice(start, start + BATCH)) view.wake();
    } finally {
      for (const stream of corked ?? []) stream.uncork();
      corked = undefined;
    }
  }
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
