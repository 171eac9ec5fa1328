import { once } from "node:events";
import { createServer, type Server as HttpServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo, Server as NetServer } from "node:net";
import type { Duplex } from "node:stream";
import { errorFields } from "../../foundation/error-fields.ts";

import type { Settings } from "../../foundation/settings.ts";
import { declineUpgrade, wantsWebSocket } from "../../http/node/upgrades.ts";

/** Connections that may wait to be accepted. */
export const BACKLOG = 4096;

/** Node's own limits on the time that a request's headers, and all of it, may take to come. */
const NODES_HEADERS_MS = 60_000;
const NODES_REQUEST_MS = 300_000;

export function portFromEnvironment(): number {
  const text = process.env.PORT || "3000";
  if (!/^\d+$/.test(text) || Number(text) > 65_535) throw new Error(`PORT must be a port number, not "${text}".`);
  return Number(text);
}

/** Listens on `HOST`, and gives the origin to print. */
export async function listen(server: NetServer, port: number): Promise<string> {
  try {
    await once(server.listen({ port, host: process.env.HOST || undefined, backlog: BACKLOG }), "listening");
  } catch (error) {
    if (errorFields(error).code !== "EADDRINUSE") throw error;
    throw new Error(`Port ${port} is in use. Stop what is using it, or choose another: PORT=${port + 1} npm start`);
  }
  const { address, port: bound } = server.address() as AddressInfo;
  const host = /^(?:::|0\.0\.0\.0)$/.test(address) ? "localhost" : address.includes(":") ? `[${address}]` : address;
  return `http://${host}:${bound}`;
}

export function httpServer(
  { keepAliveMs }: Settings,
  handle: (request: IncomingMessage, response: ServerResponse) => void,
  upgrade: (request: IncomingMessage, socket: Duplex, head: Buffer) => void,
): HttpServer {
  const keepAliveTimeout = Math.ceil(keepAliveMs);
  const options = {
    keepAliveTimeout,
    // This is what ends a connection that a proxy has opened and not used yet. Node wants the next to be no shorter.
    headersTimeout: Math.max(keepAliveTimeout, NODES_HEADERS_MS),
    requestTimeout: Math.max(keepAliveTimeout, NODES_REQUEST_MS),
    // Older versions of Node lack the callback, and take every offer to upgrade for a demand.
    shouldUpgradeCallback: wantsWebSocket,
  };
  return createServer(options, handle).on("upgrade", (request, socket, head) =>
    (wantsWebSocket(request) ? upgrade : declineUpgrade)(request, socket, head),
  );
}

/** Runs `stop` at the first of these signals, and then ends the process. */
export function exitOn(
  signals: string[],
  stop: (signal: string) => Promise<void>,
  report: (error: unknown) => void,
): void {
  let stopping = false;
  for (const signal of signals) {
    process.on(signal, () => {
      // A terminal and npm both pass on one Ctrl-C, so a second signal cannot mean "now".
      if (stopping) return;
      stopping = true;
      stop(signal).then(
        () => process.exit(0),
        (error) => {
          report(error);
          process.exit(1);
        },
      );
    });
  }
}
