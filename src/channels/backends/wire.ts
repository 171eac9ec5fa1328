/** A subscription: `=` and a topic, or `*` and a pattern in which `*` stands for any text. */
export type Key = string;

export interface WireListener {
  message(key: Key, topic: string, payload: Uint8Array): void;
  /** The connection has ended by itself. */
  lost(error: unknown): void;
}

/** One connection to a back end. All three back ends are this and no more; the rest is built on top, once. */
export interface Wire {
  publish(topic: string, payload: Uint8Array): Promise<unknown>;
  subscribe(key: Key): Promise<unknown>;
  unsubscribe(key: Key): Promise<unknown>;
  /** The payload that was last written to this topic. */
  read(topic: string): Promise<Uint8Array | null>;
  /**
   * Stores and publishes a payload as one step, if the topic's stored version is below `version`. Resolves to null if it
   * was, and otherwise to the payload that is there.
   */
  write(topic: string, version: number, payload: Uint8Array): Promise<Uint8Array | null>;
  /** Whether the connection keeps the process alive. */
  keepAlive(on: boolean): void;
  close(): void;
}

export type Connect = (listener: WireListener) => Promise<Wire>;

/** Takes linear time whatever the pattern, unlike a regular expression with several `.*`. */
export function matches(key: Key, topic: string): boolean {
  if (key[0] === "=") return key.length === topic.length + 1 && key.endsWith(topic);
  const parts = key.slice(1).split("*");
  const last = parts.pop() as string;
  if (!parts.length) return last === topic;
  if (!topic.startsWith(parts[0])) return false;
  let at = 0;
  for (const part of parts) {
    const found = topic.indexOf(part, at);
    if (found < 0) return false;
    at = found + part.length;
  }
  return topic.length - last.length >= at && topic.endsWith(last);
}

/** A fault that trying again cannot mend. A server does not start with one. */
export class SetupError extends Error {}
