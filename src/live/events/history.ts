import { listenerOf } from "../../../runtime/elements/listener.ts";
import { handlerAt, type Listener } from "./listeners.ts";
import { type Change, isOwn } from "./own-change.ts";

/** The last few changes are kept for this long, to tell a value that keeps changing from one that has changed once. */
export const RECENT_MS = 5000;
const RECENT_CHANGES = 4;

/** An event may wait in the browser or in the inbox after a later patch has been confirmed. A debounce adds to this. */
const KEPT_MS = 2000;

/** The browser's word is all that says how old an event is. So this is how long a user can run a handler that others have replaced. */
const MAX_AGE_MS = 10_000;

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

  constructor(listener: Listener) {
    this.listener = listener;
  }

  add(change: PastChange): void {
    if (this.changes.push(change) > MAX_CHANGES) this.forgetOldest();
  }

  /** Those before the one at this index. */
  recentBefore(index: number, now: number): PastChange[] {
    return this.changes.slice(0, index).filter(({ time }) => now - time < RECENT_MS);
  }

  /** Lets go of old handlers, each of which keeps its whole render alive. Returns whether one waits for a confirmation. */
  prune(now: number, isConfirmed: (patch: number) => boolean): boolean {
    const { changes } = this;
    if (!changes.length) return false;
    const options = listenerOf(handlerAt(this.listener));
    const delay = typeof options === "object" && options ? (options.debounce ?? options.throttle ?? 0) : 0;
    while (changes.length && Number.isFinite(changes[0].patch)) {
      const age = now - changes[0].time - delay;
      if (age <= (changes.length > RECENT_CHANGES ? KEPT_MS : RECENT_MS)) break;
      if (age <= MAX_AGE_MS && !isConfirmed(changes[0].patch)) return true;
      this.forgetOldest();
    }
    return false;
  }

  private forgetOldest(): void {
    const { by, patch } = this.changes.shift() as PastChange;
    if (!isOwn(by) && Number.isFinite(patch)) this.forgottenAt = patch;
  }
}
