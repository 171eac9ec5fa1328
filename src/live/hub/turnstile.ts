import { AsyncResource } from "node:async_hooks";

/** Lets a number of tasks run at once, and the others in their turn. */
export class Turnstile {
  private readonly limit: () => number;
  private readonly maxHoldMs: number;
  private readonly urgent = new Set<() => void>();
  private readonly others = new Set<() => void>();
  private count = 0;

  /** A task that takes longer than `maxHoldMs` stops counting, so that a few which hang cannot shut out the rest. */
  constructor(limit: () => number, maxHoldMs: number) {
    this.limit = limit;
    this.maxHoldMs = maxHoldMs;
  }

  get running(): number {
    return this.count;
  }

  get waiting(): number {
    return this.urgent.size + this.others.size;
  }

  /** Starts `task` at once if it may. */
  run<Result>(task: () => Promise<Result>, isUrgent = false): Promise<Result> {
    if (!this.waiting && this.count < this.limit()) return this.start(task);
    return new Promise((resolve) => {
      (isUrgent ? this.urgent : this.others).add(AsyncResource.bind(() => resolve(this.start(task))));
    });
  }

  private async start<Result>(task: () => Promise<Result>): Promise<Result> {
    let counts = true;
    const release = (): void => {
      if (!counts) return;
      counts = false;
      this.count--;
      // After I/O has had a turn: tasks that never wait would otherwise all run in one go.
      if (this.waiting) setImmediate(() => this.admit());
    };
    const timer = setTimeout(release, this.maxHoldMs).unref();
    this.count++;
    try {
      return await task();
    } finally {
      clearTimeout(timer);
      release();
    }
  }

  private admit(): void {
    while (this.waiting && this.count < this.limit()) {
      const queue = this.urgent.size ? this.urgent : this.others;
      const [next] = queue;
      queue.delete(next);
      next();
    }
  }
}
