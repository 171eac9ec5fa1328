import { CHANGED_IN_PLACE, type SavingHook } from "../../../runtime/tree/hook-types.ts";
import { rebase } from "./rebase.ts";

export interface StateChange {
  readonly hook: SavingHook;
  readonly from: unknown;
  readonly to: unknown;
  /** An updater or a reducer has made the new value from the old. */
  readonly isRelative: boolean;
}

/** The run of an event, as far as its writes go. */
export interface Writer {
  readonly hasEnded: boolean;
  /** Its handler has ended, and has left something running. */
  readonly isInBackground: boolean;
  /** What it has set, until it turns out to go on after its handler has returned. */
  readonly writes: StateChange[] | undefined;
}

interface Write extends StateChange {
  /** Undefined for one that no handler made, which counts at once. */
  readonly run: Writer | undefined;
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

  note(change: StateChange, run: Writer | undefined): void {
    const writes = this.writes.get(change.hook) ?? [];
    if (!writes.length && !run) return;
    const last = writes.at(-1);
    if (last && (last.run === run || (!run && counts(last))))
      writes[writes.length - 1] = { ...last, to: change.to, isRelative: last.isRelative && change.isRelative };
    else writes.push({ ...change, run });
    this.writes.set(change.hook, writes);
  }

  /** A run has ended. Returns whether that has confirmed anything. */
  confirm(run: Writer): boolean {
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
    return confirmed.reduce((value, { from, to, isRelative }) => rebase(value, from, to, isRelative), writes[0].from);
  }

  /** Whether any of them is from work that a handler has left running, which the browser cannot know of. */
  get hasBackgroundWork(): boolean {
    return [...this.writes.values()].some((writes) => writes.some(({ run }) => run?.isInBackground));
  }
}
