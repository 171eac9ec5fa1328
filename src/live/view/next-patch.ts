import type { OpenedCheckpoint } from "../checkpoint/open.ts";
import type { Run } from "./run.ts";

/** Ops that may pile up for a browser that is away or does not read. */
const MAX_WAITING_OPS = 30_000;

/** All that has happened to a view since its last patch, other than to its components. */
export class NextPatch {
  /** Something has changed that no render has looked at. */
  isDirty = false;
  isScheduled = false;
  isRendering = false;
  hasNewPage = true;
  /** The browser needs the whole tree: with what a rebuild has restored, or as the page of another account, or as it is. */
  redraw: OpenedCheckpoint | "other account" | "same page" | undefined;
  /** The event whose synchronous part is running or being rendered. */
  event: Run | undefined;
  /** How many renders in a row an effect has caused through promises alone. */
  repeats = 0;
  /** The event that has led to the changes, or null if `load` has had a part in them. */
  private lastCause: Run | null | undefined;
  private ops: { before: unknown[]; after: unknown[] } | undefined;

  get cause(): Run | undefined {
    return this.lastCause ?? undefined;
  }

  causedBy(cause: Run | "load"): void {
    if (this.lastCause !== null) this.lastCause = cause === "load" ? null : cause;
  }

  /** For ops that go before or after those of the render. False once there are more than should wait. */
  addOps(place: "before" | "after", ops: unknown[]): boolean {
    this.ops ??= { before: [], after: [] };
    return this.ops[place].push(...ops) <= MAX_WAITING_OPS;
  }

  /** Puts the waiting ops around those of a render, and starts afresh. */
  finish(patch: unknown[]): unknown[] {
    const { ops } = this;
    this.ops = this.lastCause = undefined;
    return ops ? [patch[0]].concat(ops.before, patch.slice(1), ops.after) : patch;
  }

  clear(): void {
    this.ops = this.lastCause = this.redraw = undefined;
  }
}
