import { addHook, currentComponent, nextHook } from "../../runtime/hooks/call-component.ts";
import type { Hook } from "../../runtime/tree/hook-types.ts";
import type { MountedComponent } from "../../runtime/tree/nodes.ts";
import { detached } from "../foundation/async-context.ts";
import type { ViewFeature } from "../live/view/feature.ts";
import { View } from "../live/view/view.ts";
import { followsWork, within } from "../routing/work/work.ts";
import type { Key } from "./backends/connection.ts";
import type { Envelope, Subscriber } from "./bus.ts";
import { callListener, type Listener, type Subscribable, Topic } from "./channel.ts";
import { currentBus } from "./current-bus.ts";

/** Messages that are kept for a view between its first HTML and its socket, or while the app's `around` waits. */
const MAX_WAITING_MESSAGES = 1000;

/** What was published after a page was rendered and before it went live. Without it, the page would miss those. */
class EarlyMessages implements ViewFeature {
  private readonly view: View;
  private messages: [hook: Subscriber & { key: Key | undefined }, key: Key, data: unknown, envelope: Envelope][] = [];

  constructor(view: View) {
    this.view = view;
  }

  add(message: EarlyMessages["messages"][number]): void {
    if (this.messages.length <= MAX_WAITING_MESSAGES) this.messages.push(message);
    // One that is answering a posted form still has its page to write.
    if (this.view.stage !== "answering") this.endIfBehind();
  }

  /** A view that has missed too much is rebuilt when its socket comes, which runs `load` again. */
  private endIfBehind(): void {
    if (this.messages.length > MAX_WAITING_MESSAGES) this.view.hub.end(this.view);
  }

  connected(): void {
    this.endIfBehind();
    for (const [hook, key, data, envelope] of this.messages.splice(0)) {
      const { expires } = envelope;
      if (hook.key === key && !(expires && expires <= Date.now())) detached(() => hook.receive(data, envelope));
    }
  }
}

/** Takes a view's messages through the app's `around`. They keep their order, however long that waits before each. */
class Messages {
  private readonly view: View;
  private readonly queue: (() => void)[] = [];

  constructor(view: View) {
    this.view = view;
  }

  perform<Data>(listener: Listener<Data>, data: Data, envelope: Envelope, report: (error: unknown) => void): void {
    if (
      this.queue.push(() => callListener((...args) => this.start(listener, args, report), data, envelope, report)) === 1
    )
      this.startNext();
    else if (this.queue.length > MAX_WAITING_MESSAGES) this.view.hub.end(this.view);
  }

  private startNext(): void {
    if (this.queue.length) detached(this.queue[0]);
  }

  private async start<Data>(
    listener: Listener<Data>,
    args: Parameters<Listener<Data>>,
    report: (error: unknown) => void,
  ): Promise<void> {
    const work = this.view.workOf("message", args[1].topic);
    let isFirst = true;
    const release = (): void => {
      if (!isFirst) return;
      isFirst = false;
      this.queue.shift();
      this.startNext();
    };
    try {
      await this.view.perform(work, () => {
        try {
          return listener(...args);
        } finally {
          release();
        }
      });
    } catch (error) {
      this.view.enter(() => within(work, () => report(error)));
    }
    release();
  }
}

class ChannelHook<Data> implements Hook, Subscriber<Data> {
  readonly kind = "useChannel";
  /** Nothing keeps the messages that it would miss. */
  readonly keepsAwake = true;
  readonly component: MountedComponent = currentComponent("useChannel");
  listener: Listener<Data> | undefined;
  key: Key | undefined;

  receive(data: Data, envelope: Envelope): void {
    const { key, component } = this;
    const view = component.tree.host as View;
    if (!key) return;
    const listener: Listener<Data> = (...args) => {
      if (this.key !== key) return undefined;
      return this.listener?.(...args);
    };
    const report = (error: unknown): void => view.report(error, "handler", component);
    if (view.stage !== "live" && view.stage !== "parked") view.feature(EarlyMessages).add([this, key, data, envelope]);
    else if (!followsWork(view.site.config)) callListener(listener, data, envelope, report);
    else view.feature(Messages).perform(listener, data, envelope, report);
  }

  dispose(): void {
    if (this.key) currentBus().unsubscribe(this.key, this);
    this.key = undefined;
  }
}

/**
 * Calls the newest `listener` with each message, from the component's first render until it goes. Several messages may
 * come between two renders, so change state with a function.
 *
 * @example
 * useChannel(chat, (message) => setMessages((earlier) => [...earlier, message]));
 */
export function useChannel<Data>(source: Subscribable<Data>, listener: Listener<Data>): void {
  if (!(source instanceof Topic)) throw new TypeError("useChannel() takes what channel(topic) returns.");
  const hook = nextHook<ChannelHook<Data>>("useChannel") ?? addHook(new ChannelHook<Data>());
  hook.listener = listener;
  if (hook.key === source.key) return;
  hook.dispose();
  const { host, renderedBy } = hook.component.tree;
  if (!(host instanceof View) || renderedBy || host.page.mode === "static") return;
  hook.key = source.key;
  void currentBus().subscribe(source.key, hook);
}
