import type { View } from "./view.ts";

let waiting: View[] = [];

/** One turn of the event loop renders every view that has changed, however many changes there were. */
export function scheduleFlush(view: View): void {
  if (waiting.push(view) === 1) setImmediate(flushAll);
}

function flushAll(): void {
  const views = waiting;
  waiting = [];
  for (const view of views) view.wake();
}

/** Runs `task` once all pending promise callbacks have, and before any timer or I/O. */
export function afterMicrotasks(task: () => void): void {
  queueMicrotask(() => process.nextTick(task));
}
