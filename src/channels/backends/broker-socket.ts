import { once } from "node:events";
import { chmodSync, rmSync, statSync } from "node:fs";
import { connect, createServer, type Server, type Socket } from "node:net";
import { deserialize, serialize } from "node:v8";
import type { Broker } from "./broker.ts";
import type { Connection, ConnectionListener, Key } from "./connection.ts";

/** A process that stops reading is cut off at this backlog. It subscribes again when it recovers. */
const MAX_BACKLOG_BYTES = 64 * 1024 * 1024;

const METHODS = ["publish", "subscribe", "unsubscribe", "read", "write"] as const;

type Method = (typeof METHODS)[number];

type Request = [id: number, method: Method, ...args: unknown[]];
type Reply = [id: number, result: never];
/** A published message, which answers no request. */
type Push = [id: 0, key: Key, topic: string, payload: Uint8Array];

/** Each packet is V8's serialization of an array, after its length in 4 bytes. */
function send(socket: Socket, packet: unknown[]): void {
  const body = serialize(packet);
  const length = Buffer.allocUnsafe(4);
  length.writeUInt32BE(body.length);
  if (socket.writableLength > MAX_BACKLOG_BYTES) socket.destroy(new Error("The other side has stopped reading."));
  else socket.write(Buffer.concat([length, body]));
}

function onPackets<Packet>(socket: Socket, handle: (packet: Packet) => void): void {
  let chunks: Buffer[] = [];
  let size = 0;
  let needed = 4;
  socket.on("data", (chunk: Buffer) => {
    chunks.push(chunk);
    size += chunk.length;
    if (size < needed) return;
    let rest = Buffer.concat(chunks);
    try {
      for (;;) {
        needed = 4 + (rest.length >= 4 ? rest.readUInt32BE() : 0);
        if (needed > MAX_BACKLOG_BYTES) throw new Error("This is not Pagewire's broker protocol.");
        if (rest.length < needed) break;
        handle(deserialize(rest.subarray(4, needed)));
        rest = rest.subarray(needed);
      }
    } catch (error) {
      socket.destroy(error as Error);
    }
    chunks = [rest];
    size = rest.length;
  });
}

/** Lets other processes and threads of this user reach a broker, at a Unix socket. It keeps no process alive. */
export async function serveBroker(broker: Broker, path: string): Promise<Server> {
  const server = createServer((socket) => {
    const connection = broker.connect({ message: (...args) => send(socket, [0, ...args]), lost() {}, warn() {} });
    socket
      .unref()
      .on("error", () => socket.destroy())
      .on("close", connection.close);
    onPackets<Request>(socket, ([id, method, ...args]) => {
      if (!METHODS.includes(method)) throw new Error("This is not Pagewire's broker protocol.");
      const result: Promise<unknown> = Reflect.apply(connection[method], connection, args);
      result.then(
        (value) => send(socket, [id, value]),
        (error) => socket.destroy(error),
      );
    });
  });
  await removeStale(path);
  await once(server.listen(path).unref(), "listening");
  if (process.platform !== "win32") chmodSync(path, 0o600);
  return server;
}

/** A socket's file outlives a crash. */
async function removeStale(path: string): Promise<void> {
  if (!statSync(path, { throwIfNoEntry: false })?.isSocket()) return;
  const probe = connect(path);
  await once(probe, "connect").catch(() => rmSync(path, { force: true }));
  probe.destroy();
}

export async function connectToBroker(path: string, listener: ConnectionListener): Promise<Connection> {
  const socket = connect(path);
  await once(socket, "connect");
  const waiting = new Map<number, { resolve(result: never): void; reject(error: unknown): void }>();
  let lastId = 0;
  let cause: unknown = new Error("The broker has closed the connection.");
  socket.on("error", (error) => {
    cause = error;
  });
  socket.on("close", () => {
    for (const { reject } of waiting.values()) reject(cause);
    listener.lost(cause);
  });
  onPackets<Reply | Push>(socket, (packet) => {
    if (packet.length === 4) return listener.message(packet[1], packet[2], packet[3]);
    const [id, result] = packet;
    waiting.get(id)?.resolve(result);
    waiting.delete(id);
  });
  const call =
    (method: Method) =>
    (...args: unknown[]): Promise<never> =>
      new Promise((resolve, reject) => {
        if (socket.destroyed) throw cause;
        waiting.set(++lastId, { resolve, reject });
        send(socket, [lastId, method, ...args]);
      });
  return {
    publish: call("publish"),
    subscribe: call("subscribe"),
    unsubscribe: call("unsubscribe"),
    read: call("read"),
    // A broker has no use for the precondition.
    write: (topic, version, payload) => call("write")(topic, version, payload),
    keepAlive: (on) => (on ? socket.ref() : socket.unref()),
    close: () => socket.destroy(),
  };
}
