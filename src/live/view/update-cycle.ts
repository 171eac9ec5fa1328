import { detached } from "../../foundation/async-context.ts";
import { diagnostics } from "../../foundation/diagnostics.ts";
import type { Message } from "../wire/frames.ts";
import { admit } from "./admit.ts";
import { withAround } from "./around.ts";
import { trackingBackground } from "./background.ts";
import { renderPatch, whenRenderable } from "./render.ts";
import { Run } from "./run.ts";
import { runHandler } from "./run-handler.ts";
import { send } from "./send.ts";
import type { View } from "./view.ts";

/**
 * The way of an event: admit, run, render, checkpoint, send. A navigation is a message that takes the same way. A timer, a channel
 * and a rebuild enter at `update`.
 */

/** Messages start in order, each once, and each after the render of the one before. */
export function receive(view: View, message: Message, bytes: number): void {
  if (view.inbox.isEmpty && mayStart(view)) start(view, message);
  else view.inbox.add(message, bytes);
}

function mayStart(view: View): boolean {
  // What has changed in the background is shown first, since it may remove the event's target or pause the inbox.
  if (view.next.isDirty) update(view);
  return view.isOpen && view.inbox.hasTurn();
}

function start(view: View, message: Message): void {
  const run = new Run(view, view.inbox.start(), message.seen);
  const admitAndCall = (): unknown => admit(view, message, run)?.();
  // If the app's `around` waits before it lets the event run, the event gets a second answer.
  const task = withAround(view, message, run, admitAndCall, () => answer(view, run, () => run.call(admitAndCall)));
  detached(() => answer(view, run, () => runHandler(view, run, task)));
}

/** Runs the synchronous part of an event, and sends its patch with no turn of the scheduler. */
function answer(view: View, run: Run, task: () => unknown): unknown {
  const { next } = view;
  if (next.isDirty) update(view);
  next.event = run;
  try {
    return trackingBackground(view, task);
  } finally {
    next.causedBy(run);
    trackingBackground(view, update);
    next.event = undefined;
    run.answered(view.isAhead);
    scheduleRest(view);
  }
}

/** Renders, and sends one patch. Unless it is forced, it does nothing while the browser is away or behind. */
export function update(view: View, force: boolean | "even if held" = false): void {
  if (view.next.isRendering || view.stage === "ended" || !(force || view.isOpen)) return;
  if (whenRenderable(view) && !force) return;
  const startedAt = performance.now();
  view.next.isRendering = true;
  view.enter(() => {
    try {
      const rendered = renderPatch(view, force === "even if held");
      const checkpoint = rendered && view.checkpoint.afterRender(rendered.change, rendered.cause);
      if (rendered) send(view, rendered, checkpoint);
      view.next.isDirty = false;
    } catch (error) {
      // The tree and the browser may disagree now, as after a value whose `toString` throws. A rebuild starts clean.
      view.log(error, "render");
      view.hub.end(view);
    }
  });
  view.next.isRendering = false;
  scheduleRest(view);
  const durationMs = performance.now() - startedAt;
  if (diagnostics.render.hasSubscribers) diagnostics.render.publish({ url: view.page.url, durationMs });
  view.hub.capacity.rendered(durationMs);
}

function scheduleRest(view: View): void {
  if (view.tree.stale || view.next.hasNewPage) view.schedule();
}

/** The scheduler's turn for a view, or a new connection's. */
export function resume(view: View): void {
  view.held?.wake();
  if (view.next.isDirty) update(view);
  while (!view.inbox.isEmpty && mayStart(view)) {
    const message = view.inbox.take();
    if (message) start(view, message);
  }
  if (view.next.redraw) update(view);
}

/** Brings the browser's checkpoint wholly up to date. With `isLast`, as in a drain, even if the browser is behind. */
export function saveCheckpoint(view: View, isLast: boolean): void {
  update(view, isLast);
  if (view.stage === "ended" || view.isAhead || !(isLast || view.isOpen)) return;
  const checkpoint = view.checkpoint.catchUp(isLast);
  if (checkpoint) view.outbox.send([0, checkpoint.op, checkpoint.value]);
}
