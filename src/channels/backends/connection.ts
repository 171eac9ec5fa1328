/** A subscription: `=` and a topic, or `*` and a pattern in which `*` stands for any text. */
export type Key = string;

/** The topic that is read to see whether a connection works. Nothing is stored there. */
export const HEALTH = "health";

export interface ConnectionListener {
  message(key: Key, topic: string, payload: Uint8Array): void;
  /** The connection has ended by itself. */
  lost(error: unknown): void;
  /** Something works less well than it should. `advice` says what to do, and is logged only the first time. */
  warn(advice: string, details?: Record<string, unknown>): void;
}

/** One connection to a back end. All three back ends are this and no more; the rest is built on top, once. */
export interface Connection {
  publish(topic: string, payload: Uint8Array): Promise<unknown>;
  /** A refusal is a warning. It rejects only for what a new connection may fix. */
  subscribe(key: Key): Promise<unknown>;
  unsubscribe(key: Key): Promise<unknown>;
  /** The payload that was last written to this topic. */
  read(topic: string): Promise<Uint8Array | null>;
  /**
   * Stores and publishes a payload as one step, if the topic's stored version is below `version`. Resolves to null if it
   * was, and otherwise to the payload that is there, which is empty if there is none. A back end with `recovery` also
   * checks the precondition.
   */
  write(topic: string, version: number, payload: Uint8Array, precondition: Precondition): Promise<Uint8Array | null>;
  readonly recovery?: LossRecovery;
  /** Whether the connection keeps the process alive. */
  keepAlive(on: boolean): void;
  close(): void;
}

/** For a back end that can lose a value, or go back to an older one, while the processes that use it keep running. */
export interface LossRecovery {
  /** Publishes a question. Only `toWrite` gets a fencing token, since that leaves a key behind. */
  ask(topic: string, question: Uint8Array, toWrite: boolean): Promise<Asked>;
  /** Resolves once a failover would keep what has been written. */
  replicated(): Promise<void>;
}

export interface Asked {
  /** How many other processes were subscribed, and so should answer. */
  readonly others: number;
  readonly token: string;
}

/** A write needs exactly this version to be stored. With a token from `ask`, an older one or none will do too. */
export interface Precondition {
  readonly version: number;
  readonly token: string;
}

export type Connect = (listener: ConnectionListener) => Promise<Connection>;

/** Takes linear time whatever the pattern, unlike a regular expression with several `.*`. */
export function matches(key: Key, topic: string): boolean {
  if (key[0] === "=") return key.length === topic.length + 1 && key.endsWith(topic);
  const parts = key.slice(1).split("*");
  const [last] = parts.splice(-1);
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

/** A fault that trying again cannot fix. A server does not start with one. */
export class SetupError extends Error {}
