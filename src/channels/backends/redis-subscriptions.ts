import type { RedisClientType } from "redis";
import { type Connection, type ConnectionListener, type Key, matches } from "./connection.ts";
import { isRefusal } from "./redis-setup.ts";

type Subscriber = Pick<RedisClientType, "subscribe" | "unsubscribe" | "pSubscribe" | "pUnsubscribe">;

/** Subscriptions on one connection. Each topic's name in Redis starts with `prefix`, which starts with `<app>:`. */
export function subscriptionsOn(
  client: Subscriber,
  app: string,
  prefix: string,
  listener: ConnectionListener,
): Pick<Connection, "subscribe" | "unsubscribe"> {
  const literal = (text: string): string => text.replace(/[\\?[\]*]/g, "\\$&");
  const glob = (key: Key): string => literal(prefix) + key.slice(1).replace(/[\\?[\]]/g, "\\$&");

  /** Redis allows a pattern only if the user's rights have that very text. Refused ones are filtered from `wide`. */
  const filtered = new Set<Key>();
  /** It lasts as long as the connection, so that patterns that come and go cannot race over it. */
  let wide: Promise<boolean> | undefined;

  function filter(payload: Buffer, name: Buffer): void {
    if (!String(name).startsWith(prefix)) return;
    const topic = String(name).slice(prefix.length);
    for (const key of [...filtered]) if (matches(key, topic)) listener.message(key, topic, payload);
  }

  async function subscribeWide(): Promise<boolean> {
    for (const pattern of [`${literal(prefix)}*`, `${literal(app)}:*`, `${literal(app)}*`]) {
      if (await isAllowed(client.pSubscribe(pattern, filter, true))) return true;
    }
    return false;
  }

  async function subscribe(key: Key): Promise<void> {
    const hear = (payload: Buffer, name: Buffer): void =>
      listener.message(key, String(name).slice(prefix.length), payload);
    if (key[0] === "=") {
      if (await isAllowed(client.subscribe(prefix + key.slice(1), hear, true))) return;
    } else {
      if (await isAllowed(client.pSubscribe(glob(key), hear, true))) return;
      wide ??= subscribeWide();
      if (await wide) return void filtered.add(key);
    }
    const [what, command] = key[0] === "=" ? ["a topic", "SUBSCRIBE"] : ["a pattern", "PSUBSCRIBE"];
    listener.warn(
      `Redis has refused a subscription to ${what}, which hears only this process. The user in PAGEWIRE_REDIS_URL needs ${command} and the channels &${app}:*`,
      { topic: prefix + key.slice(1) },
    );
  }

  async function unsubscribe(key: Key): Promise<void> {
    if (key[0] === "=") await client.unsubscribe(prefix + key.slice(1));
    else if (!filtered.delete(key)) await client.pUnsubscribe(glob(key));
  }

  // The client drops a subscription that is made while the same one's end is unanswered, so they take turns.
  const turns = new Map<Key, Promise<unknown>>();
  function inTurn(key: Key, change: (key: Key) => Promise<unknown>): Promise<unknown> {
    const next = (): Promise<unknown> => change(key);
    const turn = (turns.get(key) ?? Promise.resolve())
      .then(next, next)
      .finally(() => turns.get(key) === turn && turns.delete(key));
    turns.set(key, turn);
    return turn;
  }

  return { subscribe: (key) => inTurn(key, subscribe), unsubscribe: (key) => inTurn(key, unsubscribe) };
}

async function isAllowed(attempt: Promise<unknown>): Promise<boolean> {
  try {
    await attempt;
    return true;
  } catch (error) {
    if (isRefusal(error)) return false;
    throw error;
  }
}
