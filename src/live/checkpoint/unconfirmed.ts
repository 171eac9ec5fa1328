import type { SavingHook } from "../../../runtime/hooks/saved-state.ts";
import { CHANGED_IN_PLACE } from "../../../runtime/hooks/saved-state.ts";
import { isPlainObject } from "../../foundation/plain-object.ts";
import type { Run } from "../view/run.ts";

interface Write {
  /** Undefined for one that no handler made, which counts at once. */
  readonly run: Run | undefined;
  readonly from: unknown;
  to: unknown;
}

/** A hook that changes in place is saved as it was at the last checkpoint. */
export const AS_LAST_SAVED: unique symbol = Symbol("as last saved");

function counts({ run }: Write): boolean {
  return !run || run.hasEnded;
}

/**
 * What handlers that are still running have set. A checkpoint leaves it out, since after a crash nobody would run the
 * `finally` that takes `saving` back, and keeps what other events have set meanwhile.
 */
export class Unconfirmed {
  private readonly writes = new Map<SavingHook, Write[]>();

  get isEmpty(): boolean {
    return this.writes.size === 0;
  }

  note(hook: SavingHook, run: Run | undefined, from: unknown): void {
    const writes = this.writes.get(hook);
    if (!writes && !run) return;
    const to = from === CHANGED_IN_PLACE ? from : hook.value;
    const last = writes?.at(-1);
    if (last && (last.run === run || (!run && counts(last)))) last.to = to;
    else if (writes) writes.push({ run, from, to });
    else this.writes.set(hook, [{ run, from, to }]);
  }

  /** A run has ended. Returns whether that has confirmed anything. */
  confirm(run: Run): boolean {
    let found = false;
    for (const [hook, writes] of this.writes) {
      if (!writes.some((write) => write.run === run)) continue;
      found = hook.unsaved = true;
      const firstOpen = writes.findIndex((write) => !counts(write));
      if (firstOpen < 0) this.writes.delete(hook);
      else writes.splice(0, firstOpen);
    }
    return found;
  }

  /** The value that a hook would have without the unconfirmed writes. */
  valueOf(hook: SavingHook): unknown {
    const writes = this.writes.get(hook);
    if (!writes) return hook.value;
    const confirmed = writes.filter(counts);
    if (writes[0].from === CHANGED_IN_PLACE) return confirmed.length ? hook.value : AS_LAST_SAVED;
    return confirmed.reduce((value, { from, to }) => rebase(value, from, to), writes[0].from);
  }

  /** Whether any of them is from work that a handler has left running, which the browser cannot know of. */
  get hasLooseWork(): boolean {
    return [...this.writes.values()].some((writes) => writes.some(({ run }) => run?.isLoose));
  }
}

/** Does to `value` what turned `from` into `to`, so that typing into `{ text, saving }` does not confirm `saving`. */
function rebase(value: unknown, from: unknown, to: unknown, depth = 0): unknown {
  if (Object.is(from, to)) return value;
  if (value === from || depth > 8 || !isPlainObject(value) || !isPlainObject(from) || !isPlainObject(to)) return to;
  const keys = Object.keys({ ...value, ...to }).filter((key) =>
    key in to ? key in value || to[key] !== from[key] : !(key in from),
  );
  return Object.fromEntries(keys.map((key) => [key, rebase(value[key], from[key], to[key], depth + 1)]));
}
