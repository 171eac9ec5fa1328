import { explain, redisModule, socketOptions } from "./redis-setup.ts";
import type { Key, Wire, WireListener } from "./wire.ts";

/** A shared value is a hash of its version and its payload. */
const WRITE = `
if tonumber(redis.call("HGET", KEYS[1], "version") or 0) >= tonumber(ARGV[1]) then
  return redis.call("HGET", KEYS[1], "payload")
end
redis.call("HSET", KEYS[1], "version", ARGV[1], "payload", ARGV[2])
redis.call("PUBLISH", KEYS[1], ARGV[2])
return false`;

/** The type of a reply that is text or bytes. Not every version of the client that works exports its name. */
const AS_BYTES = { typeMapping: { ["$".charCodeAt(0)]: Buffer } };

/** Keys that are asked for at the start. A node of a cluster holds only some of them, and says so. */
const SAMPLE_KEYS = 32;

/** The server is a replica now, or is no longer the one for these keys. The same address may lead to the right one. */
const MISPLACED = /^(?:READONLY|MASTERDOWN|MOVED)|-READONLY/;

export async function connectToRedis(url: string, listener: WireListener): Promise<Wire> {
  // Reconnecting is left to the caller, which also has to subscribe again and catch up.
  const socket = { ...socketOptions(url), reconnectStrategy: false as const };
  const { createClient } = await redisModule();
  // Publishing ignores database numbers, so apps that share a server need a prefix each. The 1 is the format.
  const prefix = `${process.env.PAGEWIRE_REDIS_PREFIX || "pagewire"}:1:`;
  const clients = [0, 1].map(() => createClient({ url, RESP: 2, disableOfflineQueue: true, socket: { ...socket } }));
  const [commands, subscriber] = clients;
  const close = (): void => {
    for (const client of clients) if (client.isOpen) client.destroy();
  };
  let firstError: unknown;
  for (const client of clients) {
    client.on("error", (error) => {
      firstError ??= error;
      listener.lost(error);
    });
  }

  async function run(...args: (string | Uint8Array)[]): Promise<Uint8Array | null> {
    try {
      return await commands.sendCommand(
        args.map((arg) => (typeof arg === "string" ? arg : Buffer.from(arg))),
        AS_BYTES,
      );
    } catch (error) {
      if (MISPLACED.test((error as Error).message)) setImmediate(listener.lost, error);
      throw error;
    }
  }

  /** A write that changes nothing. A replica refuses it, whereas it takes a message and passes it on to nobody. */
  const checkPrimary = (): Promise<unknown> =>
    run("HDEL", `${prefix}health`, "none").catch((error) => {
      if (MISPLACED.test(error.message)) throw error;
    });

  try {
    const attempts = await Promise.allSettled(clients.map((client) => client.connect()));
    for (const attempt of attempts) if (attempt.status === "rejected") throw attempt.reason;
    // Alone at first: Redis hangs up on a client that has not logged in and is owed many replies, before it can read why.
    await run("HGET", `${prefix}health`, "none");
    await Promise.all(
      Array.from({ length: SAMPLE_KEYS }, (_, index) => run("HGET", `${prefix}health:${index}`, "none")),
    );
    await Promise.all([checkPrimary(), run("PUBLISH", `${prefix}health`, "")]);
  } catch (error) {
    close();
    throw explain(firstError ?? error);
  }

  const glob = (key: Key): string => prefix.replace(/[\\?[\]*]/g, "\\$&") + key.slice(1).replace(/[\\?[\]]/g, "\\$&");

  // The client drops a subscription that is made while the same one's end is unanswered, so they take turns.
  const turns = new Map<Key, Promise<unknown>>();
  function inTurn(key: Key, change: () => Promise<unknown>): Promise<unknown> {
    const turn = (turns.get(key) ?? Promise.resolve())
      .then(change)
      .finally(() => turns.get(key) === turn && turns.delete(key));
    turns.set(key, turn);
    return turn;
  }

  return {
    publish: (topic, payload) => Promise.all([run("PUBLISH", prefix + topic, payload), checkPrimary()]),
    subscribe(key) {
      const hear = (payload: Buffer, topic: Buffer): void =>
        listener.message(key, String(topic).slice(prefix.length), payload);
      return inTurn(key, () =>
        key[0] === "*"
          ? subscriber.pSubscribe(glob(key), hear, true)
          : subscriber.subscribe(prefix + key.slice(1), hear, true),
      );
    },
    unsubscribe: (key) =>
      inTurn(key, () =>
        key[0] === "*" ? subscriber.pUnsubscribe(glob(key)) : subscriber.unsubscribe(prefix + key.slice(1)),
      ),
    // It doubles as the health check, so it makes sure of both connections.
    read: async (topic) =>
      (await Promise.all([run("HGET", prefix + topic, "payload"), subscriber.ping(), checkPrimary()]))[0],
    write: (topic, version, payload) => run("EVAL", WRITE, "1", prefix + topic, String(version), payload),
    keepAlive(on) {
      for (const client of clients) client[on ? "ref" : "unref"]();
    },
    close,
  };
}
