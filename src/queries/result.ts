import { AsyncResource } from "node:async_hooks";
import { ControlFlow } from "../../runtime/control-flow.ts";
import { backgroundWork } from "../../runtime/hooks/background-work.ts";
import type { Source } from "../../runtime/hooks/sources.ts";
import type { MountedComponent } from "../../runtime/tree/nodes.ts";
import type { Outcome } from "../../runtime/waiting/use.ts";
import { reportError, reporting } from "../channels/bus.ts";
import { DEFAULT_SETTINGS, type Settings } from "../foundation/settings.ts";
import { Turnstile } from "../live/hub/turnstile.ts";
import { backOff } from "../live/loads/retry.ts";
import { Staleness } from "../live/loads/staleness.ts";
import { View } from "../live/view/view.ts";
import { listen } from "./invalidation.ts";
import { Snapshot } from "./snapshot.ts";
import { type Listed, list, unlist } from "./table.ts";

export type Read = (...args: never[]) => unknown;

/** Made as the package loads. A read runs in it, so that no viewer's `AsyncLocalStorage` reaches a result that all share. */
export const nobody = new AsyncResource("pagewire.query");

function settings(): Settings {
  return reporting.site?.().settings ?? DEFAULT_SETTINGS;
}

const rereads = new Turnstile(() => settings().maxRunningQueries, DEFAULT_SETTINGS.dataTimeoutMs);

/** How often the instances in a result are checked for changes, in production. */
const CHECK_MS = 1000;

function settled(outcome: Outcome): Promise<unknown> & Outcome {
  const promise = outcome.status === "rejected" ? Promise.reject(outcome.reason) : Promise.resolve(outcome.value);
  promise.catch(() => undefined);
  return Object.assign(promise, outcome);
}

/** What one query gives for one list of arguments, for as long as a component in this process shows it. */
export class Result implements Listed, Source {
  readonly name: string;
  readonly key: string;
  readonly read: Read;
  /** Another one for each new value. */
  promise: Promise<unknown> & Outcome;
  private readonly copyArguments: () => unknown[];
  private readonly watchers = new Set<MountedComponent>();
  private snapshot: Snapshot | undefined;
  private running: Promise<void>;
  /** The read that waits for the running one, which all invalidations meanwhile share. */
  private next: Promise<void> | undefined;
  private failures = 0;
  private retry: NodeJS.Timeout | undefined;
  private checkedAt = 0;
  private isOver = false;

  constructor(name: string, key: string, read: Read, copyArguments: () => unknown[]) {
    this.name = name;
    this.key = key;
    this.read = read;
    this.copyArguments = copyArguments;
    list(this);
    this.running = nobody.runInAsyncScope(() => listen().then(() => this.readOnce()));
    this.promise = this.running.then(() => this.promise);
    this.promise.catch(() => undefined);
  }

  get isPending(): boolean {
    return !this.promise.status;
  }

  attach(watcher: MountedComponent): void {
    this.watchers.add(watcher);
    if (this.failures) this.tellStale(watcher, true);
  }

  detach(watcher: MountedComponent): void {
    this.watchers.delete(watcher);
    if (this.failures) this.tellStale(watcher, false);
    // The same render may be about to mount another that wants it.
    if (!this.watchers.size) setImmediate(() => this.watchers.size || this.end());
  }

  private end(): void {
    this.isOver = true;
    clearTimeout(this.retry);
    unlist(this);
  }

  readAgain(): Promise<void> {
    const [watcher] = this.watchers;
    const ended = watcher && backgroundWork.observer?.work("useQuery", watcher);
    this.next ??= nobody.runInAsyncScope(async () => {
      await this.running;
      await new Promise(setImmediate);
      await rereads.run(() => {
        this.next = undefined;
        this.running = this.readOnce();
        return this.running;
      });
    });
    return ended ? this.next.then(ended) : this.next;
  }

  /** It never rejects. An answer that comes after the time limit is ignored, since a newer one may have come. */
  private async readOnce(): Promise<void> {
    if (this.isOver && this.snapshot) return;
    const limit = settings().dataTimeoutMs;
    let timer: NodeJS.Timeout | undefined;
    const late = new Promise((_, reject) => {
      timer = setTimeout(
        () => reject(new Error(`The query "${this.name}" took longer than dataTimeoutMs (${limit}).`)),
        limit,
      );
    });
    clearTimeout(this.retry);
    try {
      this.take(
        new Snapshot(await Promise.race([this.read(...(this.copyArguments() as never[])), late]), this.snapshot),
      );
    } catch (error) {
      this.fail(error);
    } finally {
      clearTimeout(timer);
    }
  }

  private take(snapshot: Snapshot): void {
    const isNew = !this.snapshot || !Object.is(snapshot.value, this.snapshot.value);
    this.snapshot = snapshot;
    if (this.failures) for (const watcher of this.watchers) this.tellStale(watcher, false);
    this.failures = 0;
    if (isNew) this.show({ status: "fulfilled", value: snapshot.value });
  }

  private fail(error: unknown): void {
    const isAnswer = error instanceof ControlFlow && error.status < 500;
    if (isAnswer || !this.snapshot) {
      // Its watchers throw it, and whoever asks next reads anew.
      this.end();
      this.show({ status: "rejected", reason: error });
      return;
    }
    reportError(
      new Error(`The query "${this.name}" has failed, and keeps its last value. ${(error as Error)?.message}`, {
        cause: error,
      }),
    );
    for (const watcher of this.watchers) this.tellStale(watcher, true);
    if (!this.isOver) this.retry = setTimeout(() => this.readAgain(), backOff(this.failures)).unref();
    this.failures++;
  }

  private show(outcome: Outcome): void {
    const wasPending = this.isPending;
    this.promise = settled(outcome);
    // Those that wait for the first value are woken by its promise, but one may only have started the read.
    for (const watcher of this.watchers) if (!wasPending || watcher.rendered) watcher.tree.invalidate(watcher);
  }

  private tellStale(watcher: MountedComponent, isStale: boolean): void {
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
    void this.readAgain();
  }
}
