import { type IncomingMessage, type Server, ServerResponse, STATUS_CODES } from "node:http";
import type { Socket } from "node:net";
import type { Duplex } from "node:stream";
import { Server as TlsServer } from "node:tls";

export function wantsWebSocket({ headers }: IncomingMessage): boolean {
  return headers.upgrade?.toLowerCase() === "websocket";
}

/** Java's client and `curl --http2` offer this with every request, and expect a server to pass it over. */
export function offersHttp2({ headers }: IncomingMessage): boolean {
  return headers.upgrade?.toLowerCase() === "h2c";
}

/** The bytes of a request's head, to be parsed again. */
export function headOf({ method, url, httpVersion, rawHeaders }: IncomingMessage, without?: string): Buffer {
  const lines = [`${method} ${url} HTTP/${httpVersion}`];
  for (let at = 0; at < rawHeaders.length; at += 2) {
    if (rawHeaders[at].toLowerCase() !== without) lines.push(`${rawHeaders[at]}: ${rawHeaders[at + 1]}`);
  }
  return Buffer.from(`${lines.join("\r\n")}\r\n\r\n`, "latin1");
}

/** From Node 26 on, a request's body goes on being parsed. `stream` is what follows it, or the socket if it has all come. */
function isBodyParsed(request: IncomingMessage, stream: Duplex): boolean {
  const isChunked = "transfer-encoding" in request.headers && Number.parseInt(process.versions.node, 10) >= 26;
  return stream !== request.socket || request.readableLength > 0 || isChunked;
}

/** Hands what came as an `upgrade` event back to its server, as the ordinary request that it also is. */
export function declineUpgrade(request: IncomingMessage, stream: Duplex, head: Buffer): void {
  const socket = request.socket as Socket & { server: Server };
  const { server } = socket;
  if (!isBodyParsed(request, stream)) {
    socket.unshift(Buffer.concat([headOf(request, "upgrade"), head]));
    server.emit(server instanceof TlsServer ? "secureConnection" : "connection", socket);
    return;
  }
  const response = new ServerResponse(request);
  response.shouldKeepAlive = false;
  response.assignSocket(socket);
  response.once("finish", () => socket.destroySoon());
  stream.on("error", () => socket.destroy());
  socket.on("drain", () => response.emit("drain"));
  server.emit("request", request, response);
}

export function refuseUpgrade(socket: Duplex, status: number): void {
  socket.on("error", () => socket.destroy());
  const head = `HTTP/1.1 ${status} ${STATUS_CODES[status] ?? ""}\r\nConnection: close\r\nContent-Length: 0\r\n\r\n`;
  socket.end(head, () => socket.destroy());
}
