import { AsyncLocalStorage } from "node:async_hooks";
import { isThenable } from "../../../runtime/tree/waits.ts";
import { AsyncContext, detached } from "../../foundation/async-context.ts";
import type { Session } from "../../session/session.ts";
import type { Locals } from "./locals.ts";
import { SessionReads } from "./session-reads.ts";

interface UsersWork {
  readonly kind: "request" | "navigation" | "event" | "message";
  /** Such as `GET /orders/[id]`, `/orders/[id]`, `click in OrderRow`, or a channel's topic. */
  readonly name: string;
  readonly url: URL;
  readonly session: Session;
  /** In a request or a navigation it is empty at first, since middleware runs inside `next`. */
  readonly locals: Locals;
  /** Set if this goes on from other work, for which `around` had read session values that have changed since. */
  readonly cause?: Work;
}

/** A query's result is shared, so its read belongs to no user. */
interface QueryWork {
  readonly kind: "query";
  readonly name: string;
  readonly url?: undefined;
  readonly session?: undefined;
  readonly locals?: undefined;
  /** The work in this process that has asked for the read, or has invalidated the query. For joining their traces. */
  readonly cause?: Work;
}

/** One piece of what the server does for an app, as `around` is told of it. */
export type Work = UsersWork | QueryWork;

/** The app's hooks that are told of work. */
export interface WorkHooks {
  around?(work: Work, next: () => Promise<unknown>): unknown;
  onError?: unknown;
}

const running = new AsyncLocalStorage<Work>();

/** An app with neither hook pays for none of this. */
export function followsWork({ around, onError }: WorkHooks): boolean {
  return around !== undefined || onError !== undefined;
}

export function currentWork(): Work | undefined {
  return running.getStore();
}

/** The session for one piece of work. */
export function sessionForWork({ around }: WorkHooks, session: Session): Session {
  return around ? new SessionReads(session) : session;
}

/** Whether `around` has made the scope of this work from session values that have changed since. */
export function isOutdated(work: Work | undefined = currentWork()): boolean {
  return work?.session instanceof SessionReads && work.session.haveChanged;
}

/** Runs `task` as a part of `work` that `around` does not wrap, such as the report of an error that it has thrown. */
export function within<Result>(work: Work, task: () => Result): Result {
  return running.run(work, task);
}

/**
 * Runs `task` inside the app's `around`, at once unless that awaits something first. The hook can fail the work, or replace
 * its error, but cannot make it pass: the user would be told that it had worked. `limitMs` is how long it may take to call
 * `next()`.
 */
export function perform<Result>(
  { around }: WorkHooks,
  work: Work,
  task: () => Result,
  limitMs?: number,
): Result | Promise<Awaited<Result>> {
  if (!around) return within(work, task);
  const reads = work.session instanceof SessionReads ? work.session : undefined;
  let timer: NodeJS.Timeout | undefined;
  let result: Result | undefined;
  let isImmediate = false;
  let isOver = false;
  let done: Promise<void> | undefined;

  async function start(): Promise<void> {
    if (isOver) throw new Error("around() in pages/_app.ts has called next() after its work was over.");
    clearTimeout(timer);
    reads?.close();
    const returned = within(work, task);
    isImmediate = !isThenable(returned);
    // Awaited once: a query builder runs its statement each time.
    result = isImmediate ? returned : await returned;
  }
  function next(): Promise<void> {
    done ??= start();
    done.catch(() => undefined);
    return done;
  }
  function timeout(): Promise<never> {
    const problem = `around() in pages/_app.ts has not called next() within dataTimeoutMs (${limitMs}), for the ${work.kind} "${work.name}".`;
    return new Promise((_, reject) => {
      timer = setTimeout(() => reject(new Error(problem)), limitMs).unref();
    });
  }
  async function finish(returned: unknown): Promise<Awaited<Result>> {
    try {
      // As from middleware, returning an error is the same as throwing it.
      const outcome = await (done || limitMs === undefined ? returned : Promise.race([returned, timeout()]));
      if (outcome instanceof Error) throw outcome;
    } finally {
      isOver = true;
      clearTimeout(timer);
      await done?.catch(() => undefined);
    }
    if (!done) throw new Error("around() in pages/_app.ts must call next(), or throw.");
    await done;
    return result as Awaited<Result>;
  }

  const returned = within(work, () => around(work, next));
  return returned === done && isImmediate ? (result as Result) : finish(returned);
}

/** The inside of one call of `around`, kept for what follows from that work, such as a later render. */
export class Scope {
  readonly work: Work;
  private readonly context: AsyncContext | undefined;

  /** That of the calling code, if the app follows its work. */
  static current({ around }: WorkHooks): Scope | undefined {
    const work = currentWork();
    return work && new Scope(work, around && new AsyncContext());
  }

  private constructor(work: Work, context: AsyncContext | undefined) {
    this.work = work;
    this.context = context;
  }

  get isOutdated(): boolean {
    return isOutdated(this.work);
  }

  run<Result>(task: () => Result): Result {
    return this.context ? this.context.run(task) : detached(() => within(this.work, task));
  }
}
