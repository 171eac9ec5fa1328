import { errorFields } from "../../foundation/error-fields.ts";
import { type Connection, type ConnectionListener, HEALTH } from "./connection.ts";
import { Replicas } from "./redis-replicas.ts";
import { evictionAdvice, explain, redisModule, socketOptions } from "./redis-setup.ts";
import { subscriptionsOn } from "./redis-subscriptions.ts";
import { askPeers, type Run, writeValue } from "./redis-values.ts";

/** The type of a reply that is text or bytes. Not every version of the client that works exports its name. */
const AS_BYTES = { typeMapping: { ["$".charCodeAt(0)]: Buffer } };

/** Keys that are asked for at the start. A node of a cluster holds only some of them, and says so. */
const SAMPLE_KEYS = 32;

/** The server is a replica now, or is no longer the one for these keys. The same address may lead to the right one. */
const MISPLACED = /^(?:READONLY|MASTERDOWN|MOVED)|-READONLY/;

export async function connectToRedis(url: string, listener: ConnectionListener): Promise<Connection> {
  // Reconnecting is left to the caller, which also has to subscribe again and catch up.
  const socket = { ...socketOptions(url), reconnectStrategy: false as const };
  const { createClient } = await redisModule();
  // Publishing ignores database numbers, so apps that share a server need a prefix each. The 1 is the format.
  const app = process.env.PAGEWIRE_REDIS_PREFIX || "pagewire";
  const prefix = `${app}:1:`;
  const health = prefix + HEALTH;
  const clients = [0, 1, 2].map(() => createClient({ url, RESP: 2, disableOfflineQueue: true, socket: { ...socket } }));
  const [commands, subscriber, waiter] = clients;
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

  const runOn =
    (client: typeof commands): Run =>
    async (...args) => {
      try {
        return await client.sendCommand(
          args.map((arg) => (typeof arg === "string" ? arg : Buffer.from(arg))),
          AS_BYTES,
        );
      } catch (error) {
        if (MISPLACED.test(String(errorFields(error).message))) setImmediate(listener.lost, error);
        throw error;
      }
    };
  const run = runOn(commands);
  const replicas = new Replicas(run, runOn(waiter), health, listener);

  /** A write that changes nothing. A replica refuses it, whereas it takes a message and passes it on to nobody. */
  const checkPrimary = (): Promise<unknown> =>
    run("HDEL", health, "none").catch((error) => {
      if (MISPLACED.test(error.message)) throw error;
    });

  async function checkEviction(): Promise<void> {
    const advice = evictionAdvice(String(await run("INFO", "memory").catch(() => "")));
    if (advice) listener.warn(advice);
  }

  try {
    const attempts = await Promise.allSettled(clients.map((client) => client.connect()));
    for (const attempt of attempts) if (attempt.status === "rejected") throw attempt.reason;
    // Alone at first: Redis hangs up on a client that has not logged in and is owed many replies, before it can read why.
    await run("HGET", health, "none");
    await Promise.all(Array.from({ length: SAMPLE_KEYS }, (_, index) => run("HGET", `${health}:${index}`, "none")));
    await Promise.all([checkPrimary(), run("PUBLISH", health, ""), checkEviction()]);
  } catch (error) {
    close();
    throw explain(firstError ?? error);
  }

  return {
    publish: (topic, payload) => Promise.all([run("PUBLISH", prefix + topic, payload), checkPrimary()]),
    ...subscriptionsOn(subscriber, app, prefix, listener),
    // It doubles as the health check, so it makes sure of the connections.
    async read(topic) {
      // Redis may close an idle connection. This one is not waited for, as it may be held up by a replica.
      if (topic === HEALTH) waiter.ping().catch(() => undefined);
      return (await Promise.all([run("HGET", prefix + topic, "payload"), subscriber.ping(), checkPrimary()]))[0];
    },
    write: async (topic, ...rest) =>
      (await Promise.all([writeValue(run, prefix + topic, ...rest), replicas.look()]))[0],
    recovery: {
      async ask(topic, question, toWrite) {
        // Just after a reconnect, the subscription that hears the answers may still be on its way.
        await subscriber.ping();
        return askPeers(run, prefix + topic, question, toWrite);
      },
      replicated: () => replicas.confirm(),
    },
    keepAlive(on) {
      for (const client of clients) client[on ? "ref" : "unref"]();
    },
    close,
  };
}
