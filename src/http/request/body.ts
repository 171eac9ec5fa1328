import type { IncomingMessage } from "node:http";
import { Cancelled } from "../../../runtime/control-flow.ts";

/** How long the rest of a body that has been answered may take to come. nginx allows its own clients as much. */
const LINGER_MS = 30_000;
/** A reader that leaves bytes waiting for this long after the answer has given up. */
const STALL_MS = 1000;

const discarded = new WeakSet<IncomingMessage>();

/** A request's body. Unlike the request's own iterator, it leaves the connection open when its reader stops early. */
export async function* bodyOf(request: IncomingMessage): AsyncGenerator<Uint8Array> {
  try {
    for await (const chunk of request.iterator({ destroyOnReturn: false })) {
      if (discarded.has(request)) break;
      yield chunk;
    }
  } catch (cause) {
    throw new Cancelled("The client left before it had sent the whole request.", { cause });
  }
  if (discarded.has(request)) throw new Error("The request was answered before its body was read, so that is gone.");
}

/**
 * Reads an answered request to its end, and drops what nobody wants. Closing a connection with bytes unread resets it: the
 * sender loses the answer, and a proxy takes the server for dead.
 */
export function finishReading(request: IncomingMessage): void {
  const { socket } = request;
  let { bytesRead } = socket;
  function discard(): void {
    discarded.add(request);
    request.removeAllListeners("readable");
    request.resume();
  }
  const limit = setTimeout(() => socket.destroy(), LINGER_MS).unref();
  const watch = setInterval(() => {
    if (request.complete) done();
    else if (socket.bytesRead === bytesRead && request.readableLength) discard();
    bytesRead = socket.bytesRead;
  }, STALL_MS).unref();
  function done(): void {
    clearTimeout(limit);
    clearInterval(watch);
    request.off("end", done);
    Reflect.deleteProperty(socket.off("close", done), "destroySoon");
    if (socket.writableEnded) socket.destroySoon();
  }
  // Node calls this after a connection's last answer. The answer cannot wait instead: nginx stops sending once it has begun.
  socket.destroySoon = () => void socket.end();
  request.once("end", done);
  socket.once("close", done);
  if (!request.listenerCount("readable") && !request.listenerCount("data")) discard();
}
