import cluster from "node:cluster";
import type { Server } from "node:net";
import { privateFolder, socketPath } from "../foundation/socket-path.ts";
import { Broker } from "./backends/broker.ts";
import { connectToBroker, serveBroker } from "./backends/broker-socket.ts";
import { connectToRedis } from "./backends/redis.ts";
import { Bus } from "./bus.ts";

const broker = new Broker();
let bus: Bus | undefined;
let hosting: { path: string; server: Promise<Server> } | undefined;

/** This process's bus. The environment chooses its back end: Redis, another process's broker, or its own. */
export function currentBus(): Bus {
  if (!bus) {
    const { PAGEWIRE_REDIS_URL: url, PAGEWIRE_BROKER: path } = process.env;
    if (url) bus = new Bus("Redis", (listener) => connectToRedis(url, listener));
    else if (path && !hosting) bus = new Bus("The broker", (listener) => connectToBroker(path, listener));
    else bus = new Bus("The broker", async (listener) => broker.connect(listener));
  }
  return bus;
}

/** Whether all subscribers and shared values are in this process's memory. */
export function isOwnBroker(): boolean {
  const { PAGEWIRE_REDIS_URL: url, PAGEWIRE_BROKER: path } = process.env;
  return !url && (!path || hosting !== undefined);
}

/**
 * Opens this process's broker at `PAGEWIRE_BROKER`, if that is set, for scripts on this machine. A server calls it
 * before it loads the app, unless it is a worker. With Redis there is nothing to do.
 */
export async function hostBroker(): Promise<void> {
  const { PAGEWIRE_REDIS_URL: url, PAGEWIRE_BROKER: path } = process.env;
  if (url || !path) return;
  // Vite restarts in the same process, and its `.env` may then name another path.
  if (hosting?.path !== path) {
    hosting?.server.then(
      (server) => server.close(),
      () => undefined,
    );
    hosting = { path, server: serveBroker(broker, path) };
    hosting.server.then(
      (server) => process.once("exit", () => server.close()),
      () => undefined,
    );
  }
  try {
    await hosting.server;
  } catch (cause) {
    hosting = undefined;
    throw new Error(`Cannot listen at PAGEWIRE_BROKER (${path}). Each server needs a path of its own.`, { cause });
  }
}

/** The same for Vite and `loadApp`, which may also run beside the server that has the socket, and then connect to it. */
export async function hostOrJoinBroker(): Promise<void> {
  // Node would share the socket among a cluster's workers, each with a broker of its own behind it.
  if (cluster.isWorker) return;
  await hostBroker().catch((error) => {
    if (error.cause?.code !== "EADDRINUSE") throw error;
  });
}

/** Makes sure that the workers which this process starts, and which inherit its environment, share its channels. */
export async function shareBroker(): Promise<void> {
  if (!process.env.PAGEWIRE_REDIS_URL && !process.env.PAGEWIRE_BROKER) {
    process.env.PAGEWIRE_BROKER = socketPath(privateFolder(), "broker");
    await hostBroker();
  }
  await hosting?.server;
}
