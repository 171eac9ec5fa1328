import type { Change } from "./decide.ts";
import type { Listener } from "./listeners.ts";

/** A handler that others have changed twice within this time keeps changing. Either answer is safe: see `choose`. */
const BUSY_MS = 5000;

/** An event may wait in the browser or in the inbox after a later patch has been confirmed. A debounce adds to this. */
const KEPT_MS = 2000;

/** More than a browser can be behind while it works. Events from before them are dropped. */
const MAX_CHANGES = 256;

export interface PastChange extends Change {
  /** The patch that shows it. Infinity while a `<Suspense>` around it shows older content. */
  patch: number;
  time: number;
  /** Tells one render from the next. */
  readonly render: number;
}

/** The handlers that one listener has had lately. */
export class History {
  readonly listener: Listener;
  readonly changes: PastChange[] = [];
  /** An event from before this patch needs a handler that is no longer kept. */
  forgottenAt = 0;
  /** An edit from before this patch was of a text that the field no longer has. */
  replacedAt = 0;
  private lastForeign = Number.NEGATIVE_INFINITY;
  private foreignBeforeLast = Number.NEGATIVE_INFINITY;

  constructor(listener: Listener) {
    this.listener = listener;
  }

  add(change: PastChange): void {
    if (this.changes.push(change) > MAX_CHANGES) this.forgetOldest();
    if (change.by !== "foreign") return;
    this.foreignBeforeLast = this.lastForeign;
    this.lastForeign = change.time;
  }

  isBusy(now: number): boolean {
    return now - this.foreignBeforeLast < BUSY_MS;
  }

  /** Lets go of old handlers, each of which keeps its whole render alive. */
  prune(now: number, delayMs: number, isConfirmed: (patch: number) => boolean): void {
    const { changes } = this;
    while (changes.length && now - changes[0].time > KEPT_MS + delayMs && isConfirmed(changes[0].patch))
      this.forgetOldest();
  }

  private forgetOldest(): void {
    const { by, patch } = this.changes.shift() as PastChange;
    if (by !== "user" && by !== "same control" && Number.isFinite(patch)) this.forgottenAt = patch;
  }
}
