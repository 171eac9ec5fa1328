import { setImmediate as nextTurn, setTimeout as sleep } from "node:timers/promises";
import { ControlFlow, Refusal } from "../../runtime/control-flow.ts";
import { renderAllBelow } from "../../runtime/diff/row-props.ts";
import { backgroundWork } from "../../runtime/hooks/background-work.ts";
import type { Outcome } from "../../runtime/suspense/use.ts";
import type { Source } from "../../runtime/tree/hook-types.ts";
import type { MountedComponent } from "../../runtime/tree/nodes.ts";
import { reportError } from "../channels/bus.ts";
import { detached } from "../foundation/async-context.ts";
import { errorFields } from "../foundation/error-fields.ts";
import { FairQueue } from "../foundation/fair-queue.ts";
import { DEFAULT_SETTINGS } from "../foundation/settings.ts";
import { backOff } from "../live/navigation/retry.ts";
import { Staleness } from "../live/navigation/staleness.ts";
import { View } from "../live/view/view.ts";
import { currentWork, type Work, within } from "../routing/work/work.ts";
import { addToCache, type CacheEntry, removeFromCache } from "./cache.ts";
import { listen } from "./invalidation.ts";
import { type Definition, readInTime, settings } from "./read.ts";
import { Snapshot } from "./snapshot.ts";

const rereads = new FairQueue(() => settings().maxRunningQueries, DEFAULT_SETTINGS.dataTimeoutMs);

/** How often the instances in a result are checked for changes, in production. */
const CHECK_MS = 1000;

/** How long a page that is loading waits for an old result to be read again. After that it shows the old one meanwhile. */
const MAX_WAIT_MS = 1000;

interface PlannedRead {
  readonly done: Promise<void>;
  finish(): void;
}

function planRead(): PlannedRead {
  let finish = (): void => undefined;
  const done = new Promise<void>((resolve) => {
    finish = resolve;
  });
  return { done, finish };
}

function settled(outcome: Outcome): Promise<unknown> & Outcome {
  const promise = outcome.status === "rejected" ? Promise.reject(outcome.reason) : Promise.resolve(outcome.value);
  promise.catch(() => undefined);
  return Object.assign(promise, outcome);
}

/** What one query gives for one list of arguments, for as long as a component in this process shows it. */
export class Result implements CacheEntry, Source {
  readonly name: string;
  readonly key: string;
  readonly definition: Definition;
  /** Another one for each new value. */
  promise: Promise<unknown> & Outcome;
  private readonly copyArguments: () => unknown[];
  private readonly watchers = new Set<MountedComponent>();
  private snapshot: Snapshot | undefined;
  private running: Promise<void>;
  /** The read that waits for the running one, which all invalidations meanwhile share. */
  private next: PlannedRead | undefined;
  /** The start of the last read that a page has had the chance to wait for. */
  private freshAt = 0;
  private durationMs = 0;
  private refreshed: Promise<unknown> | undefined;
  private failures = 0;
  /** For a retry, or for `maxAgeMs`. */
  private timer: NodeJS.Timeout | undefined;
  private checkedAt = 0;
  private isOver = false;

  constructor(definition: Definition, key: string, copyArguments: () => unknown[]) {
    const cause = currentWork();
    this.name = definition.name;
    this.key = key;
    this.definition = definition;
    this.copyArguments = copyArguments;
    addToCache(this);
    this.running = detached(() => listen().then(() => this.readOnce(cause)));
    this.promise = this.running.then(() => this.promise);
    this.promise.catch(() => undefined);
  }

  get isPending(): boolean {
    return !this.promise.status;
  }

  attach(watcher: MountedComponent): void {
    this.watchers.add(watcher);
    if (this.failures) this.markStale(watcher, true);
  }

  detach(watcher: MountedComponent): void {
    this.watchers.delete(watcher);
    if (this.failures) this.markStale(watcher, false);
    // The same render may be about to mount another that wants it.
    if (!this.watchers.size) setImmediate(() => this.watchers.size || this.end());
  }

  private end(): void {
    this.isOver = true;
    clearTimeout(this.timer);
    removeFromCache(this);
  }

  readAgain(group?: unknown): Promise<void> {
    const [watcher] = this.watchers;
    const ended = watcher && backgroundWork.observer?.work("useQuery", watcher);
    const cause = currentWork();
    this.next ??= planRead();
    const { next } = this;
    // Each caller queues in its own group, and the first to get a turn reads for all.
    const start = async (): Promise<void> => {
      if (this.next !== next) return;
      this.next = undefined;
      this.running = this.readOnce(cause);
      await this.running.then(next.finish);
    };
    void detached(async () => {
      await this.running;
      await nextTurn();
      await rereads.run(start, group);
    });
    return ended ? next.done.then(ended) : next.done;
  }

  /** It never rejects. */
  private async readOnce(cause: Work | undefined): Promise<void> {
    if (this.isOver && this.snapshot) return;
    const start = performance.now();
    clearTimeout(this.timer);
    try {
      this.take(new Snapshot(await readInTime(this.definition, this.copyArguments(), cause), this.snapshot));
      this.freshAt = Math.max(this.freshAt, start);
      this.durationMs = performance.now() - start;
    } catch (error) {
      this.fail(error);
    }
  }

  private readAfter(delayMs: number): void {
    if (!this.isOver) this.timer = setTimeout(() => this.readAgain(this.name), delayMs).unref();
  }

  /**
   * What a page that was asked for at this time is to show. An invalidation can be lost, as in a crash just after a write, so
   * an old result is read again. Concurrent pages share that read.
   */
  promiseAt(requestedAt: number): Promise<unknown> & Outcome {
    const maxAgeMs = Math.min(settings().queryFreshMs, this.definition.maxAgeMs ?? Number.POSITIVE_INFINITY);
    const isOld = this.promise.status === "fulfilled" && !this.failures && this.freshAt < requestedAt - maxAgeMs;
    if (!isOld) return this.promise;
    if (this.durationMs > MAX_WAIT_MS) {
      this.freshAt = performance.now();
      void this.readAgain(this);
      return this.promise;
    }
    this.refreshed ??= this.refresh();
    this.refreshed.catch(() => undefined);
    return this.refreshed;
  }

  private async refresh(): Promise<unknown> {
    const start = performance.now();
    await Promise.race([this.readAgain(this), sleep(MAX_WAIT_MS, undefined, { ref: false })]);
    this.freshAt = Math.max(this.freshAt, start);
    this.refreshed = undefined;
    return this.promise;
  }

  private take(snapshot: Snapshot): void {
    const isNew = !this.snapshot || !Object.is(snapshot.value, this.snapshot.value) || snapshot.hasOldInstances;
    this.snapshot = snapshot;
    if (this.failures) for (const watcher of this.watchers) this.markStale(watcher, false);
    this.failures = 0;
    if (isNew) this.show({ status: "fulfilled", value: snapshot.value });
    // Any component below may have been given such an instance, and would be skipped for having the same props.
    if (snapshot.hasOldInstances) for (const watcher of this.watchers) renderAllBelow(watcher);
    if (this.definition.maxAgeMs) this.readAfter(this.definition.maxAgeMs);
  }

  private fail(error: unknown): void {
    const isAnswer = error instanceof ControlFlow && error.status < 500 && !(error instanceof Refusal);
    if (isAnswer || !this.snapshot) {
      // Its watchers throw it, and whoever asks next reads anew.
      this.end();
      this.show({ status: "rejected", reason: error });
      return;
    }
    const problem = `The query "${this.name}" has failed, and keeps its last value. ${errorFields(error).message}`;
    if (!(error instanceof Refusal))
      within({ kind: "query", name: this.name }, () => reportError(new Error(problem, { cause: error })));
    for (const watcher of this.watchers) this.markStale(watcher, true);
    this.readAfter(backOff(this.failures++));
  }

  private show(outcome: Outcome): void {
    const wasPending = this.isPending;
    this.promise = settled(outcome);
    // Those that wait for the first value are woken by its promise, but one may only have started the read.
    for (const watcher of this.watchers) {
      const { tree } = watcher;
      if (!wasPending) tree.invalidate(watcher);
      else if (watcher.rendered) tree.answer(() => tree.invalidate(watcher));
    }
  }

  private markStale(watcher: MountedComponent, isStale: boolean): void {
    const { host } = watcher.tree;
    if (host instanceof View && host.stage !== "ended") host.feature(Staleness).set(watcher, isStale);
  }

  /** Called as a render asks for it. */
  checkInstances(dev: boolean): void {
    if (!this.snapshot?.hasInstances || (!dev && performance.now() - this.checkedAt < CHECK_MS)) return;
    this.checkedAt = performance.now();
    const changed = this.snapshot.findChanged();
    if (!changed || this.next) return;
    const kind = changed.constructor?.name;
    reportError(
      new Error(`A ${kind} in the result of the query "${this.name}" has been changed, which all its viewers share.`),
    );
    this.snapshot = new Snapshot(undefined, undefined);
    void this.readAgain(this);
  }
}
