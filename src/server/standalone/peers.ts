import { once } from "node:events";
import { rmSync } from "node:fs";
import { request as httpRequest, type IncomingMessage, type ServerResponse } from "node:http";
import { connect } from "node:net";
import { join } from "node:path";
import { pipeline } from "node:stream";
import { randomId } from "../../foundation/random-id.ts";
import { privateFolder, socketPath } from "../../foundation/socket-path.ts";

/** Believed only at a worker's own Unix socket, where the sender has always set it. */
const ADDRESS_HEADER = "pagewire-peer-address";

/** The workers of one primary. Each listens at a Unix socket, in a private folder, that is named after its PID. */
export class Peers {
  /** Random, so that no name is that of a worker on another machine. */
  private readonly id: string;
  private readonly folder: string;

  /** Only a server worker has peers. What it starts in turn is no such worker. */
  static fromEnvironment(): Peers | undefined {
    const given = process.env.PAGEWIRE_PEERS;
    delete process.env.PAGEWIRE_PEERS;
    return given ? new Peers(...(JSON.parse(given) as [string, string])) : undefined;
  }

  constructor(id: string = randomId().slice(0, 8), folder: string = privateFolder()) {
    this.id = id;
    this.folder = folder;
  }

  get environment(): Record<string, string> {
    return { PAGEWIRE_PEERS: JSON.stringify([this.id, this.folder]) };
  }

  nameOf(pid: number): string {
    return `${this.id}${pid}`;
  }

  pidOf(name: string | null): number | undefined {
    const rest = name?.startsWith(this.id) ? name.slice(this.id.length) : "";
    return /^\d{1,10}$/.test(rest) ? Number(rest) : undefined;
  }

  pathOf(pid: number): string {
    return socketPath(this.folder, String(pid));
  }

  /** From now on, no other worker reaches this one. */
  remove(pid: number): void {
    rmSync(join(this.folder, String(pid)), { force: true });
  }

  /**
   * Has another worker answer a request. The connection itself cannot move, as it may carry a body and further requests.
   * Resolves to false, with the request untouched, if that worker has gone.
   */
  async forward(pid: number, request: IncomingMessage, response: ServerResponse): Promise<boolean> {
    const socket = connect(this.pathOf(pid));
    try {
      await once(socket, "connect");
    } catch {
      return false;
    }
    const { method, url: path } = request;
    // This worker has already answered an `Expect`.
    const { expect: _, ...given } = request.headers;
    // Asked to close, the other worker might do so in the middle of a body that it refuses, and its answer be lost.
    const headers = { ...given, connection: "keep-alive", [ADDRESS_HEADER]: request.socket.remoteAddress ?? "" };
    const outgoing = httpRequest({ createConnection: () => socket, method, path, headers }, (answer) => {
      const { connection: _, "keep-alive": __, "transfer-encoding": ___, ...own } = answer.headers;
      response.writeHead(answer.statusCode as number, own).flushHeaders();
      pipeline(answer, response, () => {});
    });
    outgoing.on("error", () => response.headersSent || response.writeHead(502).end("The worker has gone."));
    response.once("close", () => {
      socket.destroy();
      // What is left of a body that was answered early stands between the connection and its next request.
      request.unpipe().resume();
    });
    if (request.socket.destroyed) socket.destroy();
    request.pipe(outgoing);
    return true;
  }
}

/** Gives a forwarded request its client's address back. */
export function restoreAddress(request: IncomingMessage): void {
  const value = request.headers[ADDRESS_HEADER];
  delete request.headers[ADDRESS_HEADER];
  Object.defineProperty(request.socket, "remoteAddress", { value, configurable: true });
}
