import { detached } from "../foundation/async-context.ts";
import { errorFields } from "../foundation/error-fields.ts";
import { defaultLogger } from "../foundation/logger.ts";
import { randomId } from "../foundation/random-id.ts";
import type { Site } from "../routing/site.ts";
import { decodeValue } from "../values/decode.ts";
import { encodeValue } from "../values/encode.ts";
import { decodeFormat1, isFormat1 } from "../values/format-1.ts";
import { Backend } from "./backends/backend.ts";
import type { Connect } from "./backends/connection.ts";
import { type Key, matches, SetupError } from "./backends/connection.ts";

/** It is encoded as a value of its `format`. `expires` is 0 for never. Format 1 has no time. */
type Payload<Data> = [format: number, sender: string, expires: number, data: Data, time?: number];

const FORMAT = 2;

/** Well below the backlog at which Redis cuts off a subscriber. */
export const MAX_MESSAGE_BYTES: number = 4 * 1024 * 1024;

/** What comes with a message's data. `expires` is 0 for never. */
export interface Envelope {
  readonly topic: string;
  readonly time: number;
  readonly expires: number;
}

/** `Data` is what is published on its topic. */
export interface Subscriber<Data = unknown> {
  /** Must not throw. */
  receive(data: Data, envelope: Envelope): void;
}

/** The running app, whose logger and error hook hear of failures. A script has none, and logs to its console. */
export const reporting: { site?: () => Site } = {};

const fallbackLogger = defaultLogger(true);

export function reportError(error: unknown): void {
  if (reporting.site) reporting.site().report(error, { phase: "background" });
  else fallbackLogger.error({ err: error }, "Error in background work");
}

/** Carries messages between the subscribers of this process, and through a back end to those of others. */
export class Bus {
  readonly id: string = randomId();
  readonly backend: Backend;
  /** Called when the back end is up, at first and after each outage. */
  readonly whenUp = new Set<() => void>();
  private readonly groups = new Map<Key, { subscribers: Set<Subscriber>; ready: Promise<void> }>();
  private readonly patterns = new Set<Key>();
  private readonly queue: [keys: Key[], envelope: Envelope, data: unknown][] = [];
  private wasDown = false;

  constructor(name: string, connect: Connect) {
    const logger = (): typeof fallbackLogger => reporting.site?.().logger ?? fallbackLogger;
    this.backend = new Backend(name, connect, {
      message: (key, topic, payload) => {
        try {
          const { sender, expires, data, time } = this.unpack(payload);
          if (sender !== this.id) this.deliver([key], { topic, time, expires }, data);
        } catch (error) {
          reportError(error);
        }
      },
      warn: (advice, details = {}) => logger().warn(details, advice),
      up: () => {
        if (this.wasDown) logger().info({}, `${name} is back`);
        for (const task of this.whenUp) detached(task);
      },
      down: (err) => {
        this.wasDown = true;
        if (err instanceof SetupError) logger().error({}, err.message);
        else logger().error({ err }, `${name} is unreachable. Messages stay in this process until it is back`);
      },
    });
  }

  /** Throws for data that would not arrive as it is, on every back end alike. */
  pack(data: unknown, expires = 0): Buffer {
    let payload: Buffer;
    try {
      payload = encodeValue([FORMAT, this.id, expires, data, Date.now()]);
    } catch (error) {
      const { message, cause } = errorFields(error);
      throw new TypeError(`Only plain data can be sent or shared, and this holds ${message}. See registerClass().`, {
        cause,
      });
    }
    if (payload.length <= MAX_MESSAGE_BYTES) return payload;
    throw new RangeError(`This has ${payload.length} bytes, and at most ${MAX_MESSAGE_BYTES} can be sent or shared.`);
  }

  unpack<Data>(payload: Uint8Array): { sender: string; expires: number; data: Data; time: number } {
    const decode = isFormat1(payload) ? decodeFormat1 : decodeValue;
    const [format, sender, expires, data, time = Date.now()] = decode(payload) as Payload<Data>;
    if (format > FORMAT) throw new Error(`A message has the format ${format}, from a newer Pagewire.`);
    return { sender, expires, data, time };
  }

  /** Resolves when the back end has the subscription. */
  subscribe(key: Key, subscriber: Subscriber): Promise<void> {
    let group = this.groups.get(key);
    if (!group) {
      group = { subscribers: new Set(), ready: this.backend.subscribe(key) };
      this.groups.set(key, group);
      if (key[0] === "*") this.patterns.add(key);
    }
    group.subscribers.add(subscriber);
    return group.ready;
  }

  unsubscribe(key: Key, subscriber: Subscriber): void {
    const group = this.groups.get(key);
    if (!group?.subscribers.delete(subscriber) || group.subscribers.size) return;
    this.groups.delete(key);
    this.patterns.delete(key);
    this.backend.unsubscribe(key);
  }

  /** To the subscribers of this process, who share one copy of the data. */
  publishHere(topic: string, payload: Uint8Array): void {
    const keys = [`=${topic}`, ...this.patterns].filter((key) => this.groups.has(key) && matches(key, topic));
    if (!keys.length) return;
    const { expires, data, time } = this.unpack(payload);
    this.deliver(keys, { topic, time, expires }, data);
  }

  async publishElsewhere(topic: string, payload: Uint8Array): Promise<void> {
    await this.backend.call((connection) => connection.publish(topic, payload));
  }

  /** What a subscriber publishes waits for the current message to reach everyone, so that all see one order. */
  private deliver(...message: Bus["queue"][number]): void {
    if (this.queue.push(message) > 1) return;
    try {
      this.deliverQueue();
    } finally {
      this.queue.length = 0;
    }
  }

  private deliverQueue(): void {
    for (let index = 0; index < this.queue.length; index++) {
      const [keys, envelope, data] = this.queue[index];
      const { topic, expires } = envelope;
      // The limit is on the queue, which grows much faster than it is delivered if many subscribers publish in answer.
      if (this.queue.length > MAX_CHAIN) {
        reportError(new Error(`Subscribers of "${topic.slice(2)}" keep publishing in answer to each other. Stopped.`));
        break;
      }
      if (expires && expires <= Date.now()) continue;
      for (const key of keys) {
        // None runs in the publisher's context, or in one that another subscriber has entered.
        for (const subscriber of [...(this.groups.get(key)?.subscribers ?? [])])
          detached(() => subscriber.receive(data, envelope));
      }
    }
  }
}

/** Messages that one publish may set off before any I/O gets a turn. */
const MAX_CHAIN = 100_000;
