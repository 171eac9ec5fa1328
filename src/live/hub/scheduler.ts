import type { Writable } from "node:stream";
import { setImmediate as nextTurn } from "node:timers/promises";
import { detached } from "../../foundation/async-context.ts";
import { resume } from "../view/update-cycle.ts";
import type { View } from "../view/view.ts";

/** Rendering many views and then writing to them all is cheaper than alternating, since each write empties the caches. */
const BATCH = 500;

/** After this long, other users' events and renders get a turn before the rest of a large change is rendered. */
const SLICE_MS = 50;

let waiting: View[] = [];
const flushing = new Set<Promise<void>>();
let corked: Writable[] | undefined;

/** One turn of the event loop renders every view that has changed, however many changes there were. */
export function scheduleRender(view: View): void {
  if (waiting.push(view) === 1) setImmediate(detached, flushAll);
}

/** Resolves once the views that have changed so far have had their turn. */
export async function viewsFlushed(): Promise<void> {
  await nextTurn();
  await Promise.all(flushing);
}

function flushAll(): void {
  // Each is taken off the end, so that one which is given up for lack of memory is freed at once.
  const views = waiting.reverse();
  waiting = [];
  flushSlice(views);
  if (!views.length) return;
  const rest: Promise<void> = flushRest(views).finally(() => flushing.delete(rest));
  flushing.add(rest);
}

async function flushRest(views: View[]): Promise<void> {
  while (views.length) {
    await nextTurn();
    flushSlice(views);
  }
}

function flushSlice(views: View[]): void {
  const deadline = performance.now() + SLICE_MS;
  do {
    const left = Math.max(0, views.length - BATCH);
    corked = views.length > 1 ? [] : undefined;
    try {
      do wake(views.pop());
      while (views.length > left && performance.now() < deadline);
    } finally {
      for (const stream of corked ?? []) stream.uncork();
      corked = undefined;
    }
  } while (views.length && performance.now() < deadline);
}

function wake(view: View | undefined): void {
  if (!view) return;
  view.next.isScheduled = false;
  resume(view);
}

/** While many views render, holds back what is written to a socket until the end of the batch. */
export function joinBatch(stream: Writable): void {
  if (!corked || stream.writableCorked) return;
  stream.cork();
  corked.push(stream);
}
