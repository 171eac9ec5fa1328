import { detached } from "../../foundation/async-context.ts";
import { saveCheckpoint } from "../view/update-cycle.ts";
import type { View } from "../view/view.ts";

const TICK_MS = 100;
/** A change that need not go with its patch waits until the view has been at rest for this long. */
const REST_MS = 1200;
/** A view that never rests is saved this often. */
const MAX_WAIT_MS = 10_000;

/** Sends the checkpoints that can wait: a broadcast or a timer's tick then costs no sealing. */
export class CheckpointTimer {
  /** What checkpoints have cost so far. */
  readonly totals = { count: 0, bytes: 0, ms: 0 };
  private readonly waiting = new Map<View, { first: number; last: number }>();
  private timer: NodeJS.Timeout | undefined;

  request(view: View): void {
    const now = view.hub.now();
    const known = this.waiting.get(view);
    if (known) known.last = now;
    else this.waiting.set(view, { first: now, last: now });
    this.timer ??= setInterval(detached, TICK_MS, () => this.tick()).unref();
  }

  cancel(view: View): void {
    this.waiting.delete(view);
  }

  private tick(): void {
    for (const [view, { first, last }] of this.waiting) {
      if (Math.min(last + REST_MS, first + MAX_WAIT_MS) > view.hub.now()) continue;
      // A view that is away or behind asks again with its next render.
      saveCheckpoint(view, false);
      this.waiting.delete(view);
    }
    if (this.waiting.size) return;
    clearInterval(this.timer);
    this.timer = undefined;
  }
}
