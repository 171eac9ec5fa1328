import { ControlFlow } from "../../../runtime/control-flow.ts";
import type { Attributes } from "../../../runtime/elements/generic-element.ts";
import { SPREAD } from "../../../runtime/elements/template.ts";
import type { EventHandler } from "../../../runtime/jsx/events.ts";
import { EVENT, PENDING, SETTLED } from "../../../runtime/protocol.ts";
import { handlerOf, type MountedComponent, nameOf, ownerOf } from "../../../runtime/tree/nodes.ts";
import { diagnostics } from "../../foundation/diagnostics.ts";
import { Refusal } from "../transport/frames.ts";
import { eventObject } from "./event-object.ts";
import { messageHandlers } from "./features.ts";
import { newestLoad } from "./navigation.ts";
import type { View } from "./view.ts";

const NO_DATA = {};

interface Queue {
  readonly frames: [frame: unknown[], bytes: number][];
  bytes: number;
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
      throw new Refusal("Too many events waiting: see eventsPerSecond, maxQueuedEvents and maxQueuedBytes");
    }
    this.queue = queue;
    queue.frames.push([frame, bytes]);
    queue.bytes += bytes;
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
    const number = ++this.started;
    this.unreported++;
    if (this.startedThisSecond++ === 0) this.second = view.hub.now();
    const loading = newestLoad(view);
    let component: MountedComponent | undefined;
    let result: unknown;
    try {
      if (frame[0] === EVENT) {
        const element = view.tree.targets.find(frame[1] as number);
        if (element) {
          const index = (frame[1] as number) - element.base;
          const hole = element.template.holes[index];
          const name = hole.kind === SPREAD ? ((frame[3] ?? "@click") as string) : hole.name;
          const value = handlerOf(element, index);
          const handler = hole.kind === SPREAD ? (value as Attributes)[name] : value;
          component = ownerOf(element);
          if (name[0] === "@" && typeof handler === "function") {
            result = this.call(handler as EventHandler, name, frame[2], component);
          }
        }
      } else result = messageHandlers.get(frame[1] as string)?.(view, frame[2]);
    } catch (error) {
      this.failed(error, component);
    }
    if (isThenable(result) || newestLoad(view) !== loading) void this.await(number, result, loading, component);
    view.flush();
  }

  private call(handler: EventHandler, name: string, data: unknown, component: MountedComponent | undefined): unknown {
    const event = eventObject(name, (data ?? NO_DATA) as Record<string, unknown>);
    if (!diagnostics.event.hasSubscribers) return handler(event);
    const start = performance.now();
    const { url } = this.view.page;
    const publish = (): void =>
      diagnostics.event.publish({
        type: event.type,
        component: nameOf(component),
        url,
        durationMs: performance.now() - start,
      });
    let result: unknown;
    try {
      result = handler(event);
      return result;
    } finally {
      if (isThenable(result)) result.then(publish, publish);
      else publish();
    }
  }

  /** An event stays pending until its handler has ended, and so has any navigation or refresh that it began. */
  private async await(number: number, result: unknown, loading: unknown, component?: MountedComponent): Promise<void> {
    const { view } = this;
    const { pathname } = view.page.url;
    this.busy++;
    view.after(PENDING, number);
    try {
      await result;
    } catch (error) {
      // A 404 about the page that was left must not become the new page's.
      const outdated = error instanceof ControlFlow && !error.location && view.page.url.pathname !== pathname;
      if (!outdated) this.failed(error, component);
    }
    if (newestLoad(view) !== loading) await newestLoad(view);
    this.busy--;
    view.after(SETTLED, number);
  }

  private failed(error: unknown, component: MountedComponent | undefined): void {
    if (error instanceof Refusal) this.view.hub.refuse(this.view, error);
    else if (error instanceof ControlFlow) this.view.follow(error, "push");
    else this.view.report(error, "handler", component);
  }
}

function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | undefined)?.then === "function";
}
