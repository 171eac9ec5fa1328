import { Cancelled, ControlFlow, Refusal } from "../../../runtime/control-flow.ts";
import { PENDING, SETTLED } from "../../../runtime/protocol.ts";
import { ownerOf } from "../../../runtime/tree/nodes.ts";
import { isThenable } from "../../../runtime/waiting/waits.ts";
import { detached } from "../../foundation/async-context.ts";
import { followsWork, type Work, within } from "../../routing/work/work.ts";
import { departuresOf, hasLeft, Navigation, newestLoad } from "../navigation/navigation.ts";
import { ProtocolError } from "../wire/frames.ts";
import { deliver, workOf } from "./admit.ts";
import { Run } from "./run.ts";
import type { View } from "./view.ts";

interface Queue {
  readonly frames: [frame: unknown[], bytes: number][];
  bytes: number;
}

function isNavigation(frame: unknown[]): boolean {
  return frame[1] === "navigate";
}

/** The events and messages of one view. They start in order, each once, and each after the render of the one before. */
export class Inbox {
  private readonly view: View;
  /** Events that have started since the last patch, which will say so. */
  private unreported = 0;
  private busy = 0;
  private started = 0;
  private holds = 0;
  private queue: Queue | undefined;
  lastTarget: unknown;
  private second = 0;
  private startedThisSecond = 0;

  constructor(view: View) {
    this.view = view;
  }

  get empty(): boolean {
    return this.queue === undefined;
  }

  get received(): number {
    return this.started + (this.queue?.frames.length ?? 0);
  }

  /** Handlers that have started and not ended. */
  get running(): number {
    return this.busy;
  }

  /** How many events have started since this was last asked. */
  takeUnreported(): number {
    const count = this.unreported;
    this.unreported = 0;
    return count;
  }

  /** Counts other work as a running handler, which a drain waits for, until the function that it returns is called. */
  keepBusy(): () => void {
    this.busy++;
    return () => {
      this.busy--;
      this.view.schedule();
    };
  }

  receive(frame: unknown[], bytes: number): void {
    if (!this.queue && this.mayStart()) {
      this.start(frame);
      return;
    }
    const queue = this.queue ?? { frames: [], bytes: 0 };
    const { maxQueuedEvents, maxQueuedBytes } = this.view.site.settings;
    if (queue.frames.length >= maxQueuedEvents || queue.bytes + bytes > maxQueuedBytes) {
      throw new ProtocolError("Too many events waiting: see eventsPerSecond, maxQueuedEvents and maxQueuedBytes");
    }
    this.queue = queue;
    queue.frames.push([frame, bytes]);
    queue.bytes += bytes;
    if (isNavigation(frame)) this.view.schedule();
  }

  /** Starts no event until the function that it returns has been called. */
  hold(): () => void {
    this.holds++;
    return () => {
      this.holds--;
      this.view.schedule();
    };
  }

  /** Starts the events that have been waiting, as far as the limits allow. */
  resume(): void {
    while (this.queue && this.mayStart()) {
      const [frame, bytes] = this.queue.frames.shift() as [unknown[], number];
      this.queue.bytes -= bytes;
      if (!this.queue.frames.length) this.queue = undefined;
      this.start(frame);
    }
  }

  private mayStart(): boolean {
    const { view } = this;
    const { settings } = view.site;
    // State that changed in the background is shown first, since it may remove the event's target or start a hold.
    if (view.dirty) view.flush();
    if (this.holds || this.running >= settings.maxRunningEvents || !view.link.isOpen(settings.maxBufferedBytes))
      return false;
    // A link runs guards of its own. The events ahead of it are dropped.
    if (view.peekFeature(Navigation)?.unguarded && !this.queue?.frames.some(([frame]) => isNavigation(frame))) return false;
    if (this.startedThisSecond < settings.eventsPerSecond) return true;
    const elapsed = view.hub.now() - this.second;
    if (elapsed >= 1000) {
      this.startedThisSecond = 0;
      return true;
    }
    setTimeout(this.hold(), 1000 - elapsed).unref();
    return false;
  }

  private start(frame: unknown[]): void {
    const { view } = this;
    const run = new Run(view, ++this.started, departuresOf(view));
    this.unreported++;
    if (this.startedThisSecond++ === 0) this.second = view.hub.now();
    // Whatever has let it start, it is new work.
    detached(() => view.answer(run, () => this.handle(frame, run)));
  }

  /** It never throws. */
  private handle(frame: unknown[], run: Run): void {
    const { view } = this;
    const loading = newestLoad(view);
    let result: unknown;
    try {
      run.work = followsWork(view.site.config) ? workOf(view, frame, run) : undefined;
      result = run.call(() => (run.work ? this.perform(run.work, frame, run) : deliver(view, frame, run)));
    } catch (error) {
      this.failed(run, error);
    }
    if (isThenable(result) || newestLoad(view) !== loading) void this.await(run, result, loading);
    else run.endHandler();
  }

  /** The app's `around` may wait before it lets the event run. Later events then wait too. */
  private perform(work: Work, frame: unknown[], run: Run): unknown {
    const { view } = this;
    let hasRun = false;
    let release: (() => void) | undefined;
    const result = view.perform(work, () => {
      hasRun = true;
      return release ? this.deliverLate(frame, run, release) : deliver(view, frame, run);
    });
    if (hasRun) return result;
    release = this.hold();
    return Promise.resolve(result).finally(() => hasRun || release());
  }

  private deliverLate(frame: unknown[], run: Run, release: () => void): unknown {
    const { view } = this;
    if (view.dirty) view.flush();
    release();
    return view.answer(run, () => run.call(() => deliver(view, frame, run)));
  }

  /** An event stays pending until its handler has ended, and so has any navigation or refresh that it began. */
  private async await(run: Run, result: unknown, loading: unknown): Promise<void> {
    const { view } = this;
    this.busy++;
    run.goesOn();
    view.after(PENDING, run.number);
    try {
      await result;
    } catch (error) {
      this.failed(run, error);
    }
    if (newestLoad(view) !== loading) await newestLoad(view);
    this.busy--;
    run.endHandler();
    // The browser reports one that stays pending as interrupted.
    if (!run.isCutOff) view.after(SETTLED, run.number);
  }

  /** A handler has thrown. */
  failed(run: Run, error: unknown): void {
    const { work } = run;
    if (work) this.view.enter(() => within(work, () => this.answerFailure(run, error)));
    else this.answerFailure(run, error);
  }

  private answerFailure(run: Run, error: unknown): void {
    const { view } = this;
    if (error instanceof ProtocolError) view.hub.refuse(view, error);
    else if (error instanceof Cancelled) run.isCutOff ||= view.lifecycle.departure === "drain";
    else if (error instanceof Refusal || !(error instanceof ControlFlow))
      run.call(() => view.report(error, "handler", ownerOf(run.listener?.element), run));
    // A redirect or a 404 about the page that was left must not become the new page's.
    else if (!hasLeft(view, run, error.location === undefined)) run.call(() => view.follow(error, "push"));
  }
}
