import { asHandle } from "../../runtime/elements/closure.ts";
import type { Key } from "./backends/connection.ts";
import { type Envelope, reportError, type Subscriber } from "./bus.ts";
import { currentBus } from "./current-bus.ts";

interface PublishOptions {
  /** Deliver in this process only. */
  local?: boolean;
  /** A subscriber that it has not reached within this many milliseconds does not get it. */
  ttlMs?: number;
}

/** `time` is when it was published, as `Date.now()` was for its sender. */
export type Listener<Data> = (data: Data, message: { topic: string; time: number }) => unknown;

/** Ends a subscription. `ready` resolves once messages from other processes are sure to arrive. */
export type Unsubscribe = (() => void) & { ready: Promise<void> };

/** The receiving side of a channel, which is all that a pattern has. */
export interface Subscribable<Data> {
  readonly topic: string;
  /** For work outside views. In a component, `useChannel` also unsubscribes. */
  subscribe(listener: Listener<Data>): Unsubscribe;
}

export interface Channel<Data> extends Subscribable<Data> {
  /**
   * Delivers to this process at once, and resolves when the back end has it for the others. If that fails, it is logged
   * and the promise rejects; leaving the promise unawaited is safe.
   */
  publish(data: Data, options?: PublishOptions): Promise<void>;
}

/** Keeps the app's topics apart from Pagewire's own. */
const PREFIX = "c:";

export function checkName(name: unknown, what: string): void {
  if (typeof name !== "string" || !name || name.length > 1024 || !name.isWellFormed()) {
    throw new TypeError(`${what} must be a text of 1 to 1,024 characters.`);
  }
}

/** Calls an app's listener so that neither a throw nor a rejection gets further than `report`. */
export function callListener<Data>(
  listener: Listener<Data>,
  data: Data,
  { topic, time }: Envelope,
  report: (error: unknown) => void,
): void {
  try {
    const result = listener(data, { topic: topic.slice(PREFIX.length), time });
    if (result instanceof Promise) result.catch(report);
  } catch (error) {
    report(error);
  }
}

/** Subscriptions outside views, which a hot reload has to end: their module is about to make them again. */
export const subscriptionWatch: { made?: (unsubscribe: () => void) => void } = {};

/** Keeps a script alive while it listens. */
export function keepingAlive(ready: Promise<void>, end: () => void): Unsubscribe {
  let release: (() => void) | undefined = currentBus().backend.hold();
  const unsubscribe = (): void => {
    end();
    release?.();
    release = undefined;
  };
  subscriptionWatch.made?.(unsubscribe);
  return Object.assign(unsubscribe, { ready });
}

export class Topic<Data> implements Channel<Data> {
  readonly topic: string;
  readonly key: Key;

  constructor(topic: string, pattern: boolean) {
    checkName(topic, "A channel's topic");
    this.topic = topic;
    this.key = `${pattern ? "*" : "="}${PREFIX}${topic}`;
    for (const method of Object.values(this)) if (typeof method === "function") asHandle(method, { topic });
  }

  readonly subscribe = (listener: Listener<Data>): Unsubscribe => {
    const bus = currentBus();
    let active = true;
    const subscriber: Subscriber<Data> = {
      receive: (data, envelope) => active && callListener(listener, data, envelope, reportError),
    };
    return keepingAlive(bus.subscribe(this.key, subscriber), () => {
      active = false;
      bus.unsubscribe(this.key, subscriber);
    });
  };

  readonly publish = (data: Data, { local, ttlMs }: PublishOptions = {}): Promise<void> => {
    if (this.key[0] === "*") throw new TypeError(`"${this.topic}" is a pattern, which can only be subscribed to.`);
    if (ttlMs !== undefined && !(ttlMs >= 0)) throw new RangeError(`ttlMs must be a number from 0 up, not ${ttlMs}.`);
    const bus = currentBus();
    const payload = bus.pack(data, ttlMs === undefined ? 0 : Date.now() + ttlMs);
    // First, so that what a subscriber here publishes in answer follows it elsewhere too.
    const sent = local ? Promise.resolve() : bus.publishElsewhere(PREFIX + this.topic, payload);
    sent.catch((cause) =>
      reportError(
        new Error(`A message on ${JSON.stringify(this.topic)} stayed in this process. ${cause.message}`, { cause }),
      ),
    );
    bus.publishHere(PREFIX + this.topic, payload);
    return sent;
  };
}

/**
 * A typed topic that reaches every view, worker and server. With `pattern`, each `*` in the topic stands for any text;
 * without, it is an ordinary character, so a topic made from a user's text cannot listen to more than itself.
 *
 * @example
 * const orders = channel<Order>("orders");
 * await orders.publish(order);
 */
export function channel<Data = unknown>(topic: string, options: { pattern: true }): Subscribable<Data>;
export function channel<Data = unknown>(topic: string): Channel<Data>;
export function channel<Data>(topic: string, options?: { pattern: true }): Channel<Data> {
  return new Topic(topic, options?.pattern === true);
}
