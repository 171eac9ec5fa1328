import type { Key, Wire, WireListener } from "./wire.ts";

/** A shared value is a hash of its version and its payload. */
const WRITE = `
if tonumber(redis.call("HGET", KEYS[1], "version") or 0) >= tonumber(ARGV[1]) then
  return redis.call("HGET", KEYS[1], "payload")
end
redis.call("HSET", KEYS[1], "version", ARGV[1], "payload", ARGV[2])
redis.call("PUBLISH", KEYS[1], ARGV[2])
return false`;

/** A fault that trying again cannot mend. */
export class SetupError extends Error {}

async function redisModule(): Promise<typeof import("redis")> {
  try {
    return await import("redis");
  } catch (cause) {
    throw new SetupError('PAGEWIRE_REDIS_URL is set, but the "redis" package is missing. Run: npm install redis', {
      cause,
    });
  }
}

export async function connectToRedis(url: string, listener: WireListener): Promise<Wire> {
  if (!/^(?:rediss?|unix):\/\//.test(url)) throw new SetupError("PAGEWIRE_REDIS_URL must look like redis://host:6379.");
  const { createClient, RESP_TYPES } = await redisModule();
  // Publishing ignores database numbers, so apps that share a server need a prefix each. The 1 is the format.
  const prefix = `${process.env.PAGEWIRE_REDIS_PREFIX || "pagewire"}:1:`;
  // Reconnecting is left to the caller, which also has to subscribe again and catch up.
  const commands = createClient({ url, RESP: 2, disableOfflineQueue: true, socket: { reconnectStrategy: false } });
  const subscriber = commands.duplicate();
  const clients = [commands, subscriber];
  const close = (): void => {
    for (const client of clients) if (client.isOpen) client.destroy();
  };
  for (const client of clients) client.on("error", listener.lost);
  const attempts = await Promise.allSettled(clients.map((client) => client.connect()));
  const failed = attempts.find((attempt) => attempt.status === "rejected");
  if (failed) {
    close();
    throw failed.reason;
  }

  const options = { typeMapping: { [RESP_TYPES.BLOB_STRING]: Buffer } };
  const run = (...args: (string | Uint8Array)[]): Promise<Uint8Array | null> =>
    commands.sendCommand(
      args.map((arg) => (typeof arg === "string" ? arg : Buffer.from(arg))),
      options,
    );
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
    publish: (topic, payload) => run("PUBLISH", prefix + topic, payload),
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
    read: async (topic) => (await Promise.all([run("HGET", prefix + topic, "payload"), subscriber.ping()]))[0],
    write: (topic, version, payload) => run("EVAL", WRITE, "1", prefix + topic, String(version), payload),
    keepAlive(on) {
      for (const client of clients) client[on ? "ref" : "unref"]();
    },
    close,
  };
}
