import { AsyncResource } from "node:async_hooks";

interface Group {
  readonly key: unknown;
  readonly waiting: Set<() => void>;
  running: number;
}

/**
 * Lets a number of tasks run at once, and the others in their turn. Tasks come in groups, which take turns. Each group may
 * always have one task running, so nobody has to wait for the slow tasks of another.
 */
export class FairQueue {
  private readonly limit: () => number;
  private readonly maxHoldMs: number;
  private readonly groups = new Map<unknown, Group>();
  /** Those with tasks that wait, in the order of their turns. */
  private readonly queue = new Set<Group>();
  private readonly counts = { running: 0, waiting: 0 };

  /** A task that takes longer than `maxHoldMs` stops counting, so that a few which hang cannot shut out the rest. */
  constructor(limit: () => number, maxHoldMs: number) {
    this.limit = limit;
    this.maxHoldMs = maxHoldMs;
  }

  get running(): number {
    return this.counts.running;
  }

  get waiting(): number {
    return this.counts.waiting;
  }

  /** Starts `task` at once if it may. */
  run<Result>(task: () => Promise<Result>, key?: unknown): Promise<Result> {
    const group = this.groups.get(key) ?? { key, waiting: new Set(), running: 0 };
    this.groups.set(key, group);
    const isFirst = !group.running && !group.waiting.size;
    if (isFirst || (!this.waiting && this.running < this.limit())) return this.start(task, group);
    return new Promise((resolve) => {
      group.waiting.add(AsyncResource.bind(() => resolve(this.start(task, group))));
      this.counts.waiting++;
      this.queue.add(group);
    });
  }

  private async start<Result>(task: () => Promise<Result>, group: Group): Promise<Result> {
    let counts = true;
    const release = (): void => {
      if (!counts) return;
      counts = false;
      this.counts.running--;
      if (--group.running === 0 && !group.waiting.size) this.groups.delete(group.key);
      // After I/O has had a turn: tasks that never wait would otherwise all run in one go.
      if (this.waiting) setImmediate(() => this.admit());
    };
    const timer = setTimeout(release, this.maxHoldMs).unref();
    this.counts.running++;
    group.running++;
    try {
      return await task();
    } finally {
      clearTimeout(timer);
      release();
    }
  }

  private admit(): void {
    // A group that is added again goes to the end, where this loop comes to it once more.
    for (const group of this.queue) {
      if (group.running && this.running >= this.limit()) continue;
      const [next] = group.waiting;
      group.waiting.delete(next);
      this.counts.waiting--;
      this.queue.delete(group);
      if (group.waiting.size) this.queue.add(group);
      next();
    }
  }
}
