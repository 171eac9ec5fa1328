import type { IncomingMessage } from "node:http";
import type { Duplex } from "node:stream";
import { type RawData, WebSocket, WebSocketServer } from "ws";
import type { Incoming } from "../../routing/context.ts";
import type { Hub } from "../hub/hub.ts";
import { joinBatch } from "../hub/scheduler.ts";
import { maxHelloBytes, ProtocolError } from "../wire/frames.ts";
import { Connection } from "./connection.ts";

const MAX_BYTES_BEFORE_PONG = 16 * 1024;

/** The listeners are shared and find their connection through `this`, which saves three closures a socket. */
class OwnedSocket extends WebSocket {
  connection: SocketConnection | undefined;
}

function onMessage(this: WebSocket, data: RawData, isBinary: boolean): void {
  const { connection } = this as OwnedSocket;
  if (isBinary) connection?.receive(data as Buffer);
  else connection?.fail(new ProtocolError("Malformed frame: text instead of bytes"));
}

/** Browsers send no pings, but proxies may. Answers to a client that does not read would pile up without end. */
function onPing(this: WebSocket, data: Buffer): void {
  if (this.bufferedAmount < MAX_BYTES_BEFORE_PONG) this.pong(data);
}

function onClose(this: WebSocket, code: number): void {
  (this as OwnedSocket).connection?.lost(code);
}

function onError(this: WebSocket, error: Error & { code?: string }): void {
  // `ws` closes the socket itself.
  const tooLarge = error.code === "WS_ERR_UNSUPPORTED_MESSAGE_LENGTH";
  (this as OwnedSocket).connection?.fail(
    new ProtocolError(tooLarge ? "Frame over maxFrameBytes" : "Malformed WebSocket data"),
  );
}

/** Up to this length, a WebSocket frame's header is its kind and its length, in a byte each. */
const MAX_SHORT_FRAME = 125;
const FINAL_BINARY = 0x82;

class SocketConnection extends Connection {
  private readonly socket: OwnedSocket;
  private readonly stream: Duplex;

  constructor(hub: Hub, incoming: Incoming, socket: OwnedSocket, stream: Duplex) {
    super(hub, incoming);
    this.socket = socket;
    this.stream = stream;
    socket.connection = this;
    socket.on("message", onMessage).on("ping", onPing).on("close", onClose).on("error", onError);
  }

  get buffered(): number {
    return this.socket.bufferedAmount;
  }

  pause(paused: boolean): void {
    if (paused) this.socket.pause();
    else this.socket.resume();
  }

  protected write(frame: Uint8Array): void {
    if (frame.length > MAX_SHORT_FRAME || this.socket.readyState !== WebSocket.OPEN) {
      this.socket.send(frame);
      return;
    }
    // `ws` writes header and payload as two pieces, which makes a broadcast cost about 12% more CPU. Without
    // compression it queues nothing of its own, so a write beside it keeps its place.
    const whole = Buffer.allocUnsafe(frame.length + 2);
    whole[0] = FINAL_BINARY;
    whole[1] = frame.length;
    whole.set(frame, 2);
    joinBatch(this.stream);
    this.stream.write(whole);
  }

  protected shut(code?: number, reason?: string): void {
    this.socket.connection = undefined;
    if (code) this.socket.close(code, reason);
    else this.socket.terminate();
  }
}

const server = new WebSocketServer({ noServer: true, clientTracking: false, autoPong: false, WebSocket: OwnedSocket });

export function acceptSocket(
  hub: Hub,
  incoming: Incoming,
  request: IncomingMessage,
  socket: Duplex,
  head: Buffer,
): void {
  server.options.maxPayload = maxHelloBytes(hub.site.settings);
  server.handleUpgrade(request, socket, head, (accepted) => new SocketConnection(hub, incoming, accepted, socket));
}
