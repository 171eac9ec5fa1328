import { AsyncResource } from "node:async_hooks";
import { syncBuiltinESMExports } from "node:module";
import timers from "node:timers";
import timerPromises from "node:timers/promises";

const realImmediate = setImmediate;

/** Long enough for any back-off or heartbeat. */
const PATIENCE_MS = 120_000;

/** More than this at one instant is a loop, which would never let the time move on. */
const MAX_TASKS_AT_ONCE = 200_000;

const START = Date.UTC(2030, 0, 1);

/** As much of Node's `Timeout` as the server uses. */
class Timer {
  at = 0;
  isCancelled = false;
  readonly task: () => void;
  readonly interval: number | undefined;

  constructor(task: () => void, interval?: number) {
    this.task = task;
    this.interval = interval;
  }

  cancel() {
    this.isCancelled = true;
  }

  ref = () => this;
  unref = () => this;
}

/**
 * Time that moves only when a test says so. Tasks run in the order of their time and then of their making, each after all
 * promise callbacks of the one before, so a run is the same on every machine. Vitest's fake timers would not do: they
 * lose the async context, by which the server follows a handler through its awaits.
 */
export class Clock {
  /** Milliseconds since the start. */
  now = 0;
  /** Soonest last. */
  #queue: Timer[] = [];

  /** The task runs in no async context of its caller's, like something that comes from another machine. */
  after(ms: number, task: () => void) {
    return this.#add(new Timer(task), ms);
  }

  every(ms: number, task: () => void) {
    return this.#add(new Timer(task, ms), ms);
  }

  #add(timer: Timer, ms: number) {
    timer.at = this.now + ms;
    this.#queue.splice(this.#queue.findLastIndex(({ at }) => at > timer.at) + 1, 0, timer);
    return timer;
  }

  #next() {
    while (this.#queue.at(-1)?.isCancelled) this.#queue.pop();
    return this.#queue.at(-1);
  }

  /** Runs all that is due, and all that it leads to at this same instant. */
  settle() {
    return new Promise<void>((resolve, reject) => {
      let count = 0;
      const turn = () => {
        const timer = this.#next();
        if (!timer || timer.at > this.now) return resolve();
        this.#queue.pop();
        if (timer.interval) this.#add(timer, timer.interval);
        try {
          if (++count > MAX_TASKS_AT_ONCE) throw new Error(`The work at ${this.now} ms does not come to an end.`);
          timer.task();
          realImmediate(turn);
        } catch (error) {
          reject(error);
        }
      };
      realImmediate(turn);
    });
  }

  async #step(limit: number) {
    this.now = Math.min(limit, this.#next()?.at ?? limit);
    await this.settle();
  }

  async pass(ms: number) {
    const end = this.now + ms;
    await this.settle();
    while (this.now < end) await this.#step(end);
  }

  /** Lets time pass until `check` neither throws nor returns false. */
  async until(check: () => unknown) {
    const end = this.now + PATIENCE_MS;
    await this.settle();
    for (;;) {
      try {
        if (check() !== false) return;
        if (this.now >= end) throw new Error(`Still false after ${PATIENCE_MS} ms: ${check}`);
      } catch (error) {
        if (this.now >= end) throw error;
      }
      await this.#step(end);
    }
  }

  /** Lets time pass until a promise settles. */
  async finish<Result>(promise: Promise<Result>) {
    let hasSettled = false;
    const note = () => (hasSettled = true);
    promise.then(note, note);
    await this.until(() => hasSettled);
    return promise;
  }

  /** A `Date` that reads this clock. */
  dateOf(Real: DateConstructor) {
    const now = () => START + Math.floor(this.now);
    return new Proxy(Real, {
      construct: (target, args, own) => Reflect.construct(target, args.length ? args : [now()], own),
      get: (target, name) => (name === "now" ? now : target[name]),
    });
  }

  /** Takes the place of this process's timers and time. Returns the function that puts them back. */
  install() {
    const bound = (task, args) => {
      const context = new AsyncResource("timer");
      return () => context.runInAsyncScope(task, undefined, ...args);
    };
    // Node waits for at least a millisecond.
    const whole = (ms = 0) => Math.max(1, Math.trunc(ms));
    const clear = (real) => (timer) => (timer instanceof Timer ? timer.cancel() : real(timer));
    const callbacks = {
      setTimeout: (task, ms, ...args) => this.after(whole(ms), bound(task, args)),
      setInterval: (task, ms, ...args) => this.every(whole(ms), bound(task, args)),
      setImmediate: (task, ...args) => this.after(0, bound(task, args)),
      clearTimeout: clear(clearTimeout),
      clearInterval: clear(clearInterval),
      clearImmediate: clear(clearImmediate),
    };
    const promises = {
      setTimeout: (ms, value) => new Promise((resolve) => this.after(whole(ms), () => resolve(value))),
      setImmediate: (value) => new Promise((resolve) => this.after(0, () => resolve(value))),
    };
    const restorers = [
      replace(globalThis, { ...callbacks, Date: this.dateOf(Date) }),
      replace(timers, callbacks),
      replace(timerPromises, promises),
      replace(performance, { now: () => this.now }),
    ];
    syncBuiltinESMExports();
    return () => {
      for (const restore of restorers) restore();
      syncBuiltinESMExports();
    };
  }
}

/** Returns the function that puts the old values back. */
export function replace(object: object, values: object) {
  const before = Object.fromEntries(Object.keys(values).map((name) => [name, object[name]]));
  Object.assign(object, values);
  return () => void Object.assign(object, before);
}
