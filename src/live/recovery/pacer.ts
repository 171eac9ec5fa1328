import { CHECKPOINT } from "../../../runtime/protocol.ts";
import type { View } from "../view/view.ts";
import { packState, sealState } from "./checkpoint.ts";

const TICK_MS = 100;
/** A checkpoint waits this long, so that a burst of changes needs one. With a tick's delay it stays under a second. */
const DELAY_MS = 700;
/** Checkpoints average at most one byte a millisecond. Up to this size one need not wait for that. */
const FREE_BYTES = 700;

/** Decides when each view's checkpoint is sent. */
export class CheckpointPacer {
  /** What checkpoints have cost so far. */
  readonly totals = { count: 0, bytes: 0, ms: 0 };
  private readonly due = new Map<View, number>();
  private timer: NodeJS.Timeout | undefined;

  request(view: View): void {
    view.tree.unsaved = false;
    if (!this.due.has(view)) this.plan(view, view.hub.now() + DELAY_MS);
  }

  cancel(view: View): void {
    this.due.delete(view);
  }

  private plan(view: View, time: number): void {
    this.due.set(view, time);
    this.timer ??= setInterval(() => this.tick(), TICK_MS).unref();
  }

  private tick(): void {
    for (const [view, time] of this.due) {
      if (time > view.hub.now()) continue;
      this.due.delete(view);
      // A view that is away or behind asks again with its next patch.
      if (view.link.isOpen(view.site.settings.maxBufferedBytes)) this.send(view, false);
      else view.tree.unsaved = true;
    }
    if (this.due.size) return;
    clearInterval(this.timer);
    this.timer = undefined;
  }

  /** With `now`, the checkpoint goes whatever its size, as when the server drains. */
  send(view: View, now: boolean): void {
    view.flush(now);
    this.due.delete(view);
    // The browser keeps the state from before a fault, for the fixed code to return to.
    if (view.stage === "ended" || view.page.error?.status === 500) return;
    const start = performance.now();
    try {
      this.write(view, now);
    } catch (error) {
      view.report(error, "render", undefined);
    }
    this.totals.ms += performance.now() - start;
  }

  private write(view: View, now: boolean): void {
    const state = packState(view);
    if (!state && !view.checkpoint.exists) return;
    const size = state ? Math.ceil(((state.length + 39) * 4) / 3) : 0;
    const affordable = view.checkpoint.savedAt + size;
    if (!now && size > FREE_BYTES && affordable > view.hub.now()) {
      // Packing a large state is work too, so the next look is no sooner than needed.
      this.plan(view, Math.min(affordable, view.hub.now() + Math.max(DELAY_MS, size / 4)));
      return;
    }
    view.checkpoint.note(state !== undefined, view.hub.now());
    view.link.send([0, CHECKPOINT, state ? sealState(view, state) : null]);
    this.totals.count++;
    this.totals.bytes += size;
  }
}
