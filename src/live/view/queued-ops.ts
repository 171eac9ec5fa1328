/** Ops that may pile up for a browser that is away or does not read. */
const MAX_WAITING_OPS = 30_000;

/** Ops that wait for a view's next patch, to go before or after those of its render. */
export class QueuedOps {
  private readonly before: unknown[] = [];
  private readonly after: unknown[] = [];

  /** False once there are more than should wait. */
  add(place: "before" | "after", ops: unknown[]): boolean {
    return this[place].push(...ops) <= MAX_WAITING_OPS;
  }

  /** A patch with these around its own ops. */
  around(patch: unknown[]): unknown[] {
    return [patch[0]].concat(this.before, patch.slice(1), this.after);
  }
}
