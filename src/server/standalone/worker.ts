import { once } from "node:events";
import type { Server as HttpServer, IncomingMessage, ServerResponse } from "node:http";
import type { Socket } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { INTERNAL_PATH } from "../../../runtime/protocol.ts";
import { headOf, refuseUpgrade } from "../../http/node/upgrades.ts";
import { fromNode } from "../../http/request/incoming.ts";
import { sharing } from "../../live/hub/memory.ts";
import { beWorker, type Job, tellSupervisor } from "../../supervisor/worker.ts";
import { startBuilt } from "../load-app.ts";
import type { Server } from "../server.ts";
import { stats } from "../stats.ts";
import { containStrayErrors } from "../stray-errors.ts";
import { httpServer } from "./listen.ts";
import { type FromServer, stopReading, type ToServer } from "./messages.ts";
import { type Peers, restoreAddress } from "./peers.ts";
import { startStopClock } from "./stop-deadline.ts";

/** A connection that has been quiet for this long is unlikely to send a request just as it is closed. */
const QUIET_MS = 1000;

/** What `onStop` gets, besides the time that the settings allow for views and requests. */
const ON_STOP_MS = 10_000;

function tellPrimary(message: FromServer, socket?: Socket): Promise<unknown> {
  return tellSupervisor({ type: "note", note: message }, socket);
}

/** A server that gets its connections from the primary, and sends on what belongs to another worker's views. */
class WorkerServer implements Job {
  readonly http: HttpServer;
  readonly limits: Job["limits"];
  private readonly server: Server;
  private readonly peers: Peers;
  /** The sockets of clients, each with whether a worker has passed it here. Any other is a peer's. */
  private readonly clients = new WeakMap<Socket, boolean>();
  private connections = 0;
  private requests = 0;
  private lastAnswerAt = 0;
  private hurries = false;
  private successor: number | undefined;

  constructor(server: Server, peers: Peers) {
    const { shutdownDelayMs, drainMs, shutdownMs, workerHungMs } = server.hub.site.settings;
    this.server = server;
    this.peers = peers;
    this.limits = { hungMs: workerHungMs, stopMs: shutdownDelayMs + drainMs + 2 * shutdownMs + ON_STOP_MS };
    this.http = httpServer(
      server.hub.site.settings,
      (request, response) => this.handle(request, response),
      (request, socket, head) => this.upgrade(request, socket as Socket, head),
    );
    const closed = (): number => this.connections--;
    this.http.on("connection", (socket) => {
      this.connections++;
      socket.on("close", closed);
    });
  }

  receive(message: ToServer, socket?: Socket): void {
    if (message.type === "successor") this.successor = message.pid;
    else if (message.type === "hurry") this.hurries = true;
    else if (message.type === "count") void tellPrimary({ type: "stats", stats: stats() });
    else if (message.type === "connection") {
      void tellPrimary({ type: "taken" });
      if (!socket) return;
      this.clients.set(socket, message.read !== undefined);
      socket.allowHalfOpen = true;
      if (message.read) socket.unshift(message.read);
      this.http.emit("connection", socket);
    }
  }

  /** The query of a request under `_pagewire/` that names, as `holder`, the server that has its view. */
  private queryOf(request: IncomingMessage): URLSearchParams | undefined {
    const { site } = this.server.hub;
    const incoming = request.url?.includes("holder=") ? fromNode(request, site) : undefined;
    return incoming?.rawPath.startsWith(site.manifest.base + INTERNAL_PATH) ? incoming.url.searchParams : undefined;
  }

  /** The worker that should answer a request, if it is not this one. */
  private ownerOf(request: IncomingMessage, fromPeer: boolean): number | undefined {
    const query = this.queryOf(request);
    const holder = this.peers.pidOf(query?.get("holder") ?? null);
    // A new connection over the HTTP fallback is, like a socket, of no use to a worker that is leaving.
    if (holder === process.pid) return query?.get("do") === "open" ? this.successor : undefined;
    // A peer's request goes on only to a newer worker, so it cannot go round in a circle.
    return (fromPeer ? undefined : holder) ?? this.successor;
  }

  private readonly answered = (): void => {
    this.requests--;
    this.lastAnswerAt = performance.now();
  };

  private handle(request: IncomingMessage, response: ServerResponse): void {
    const { server } = this;
    const fromPeer = !this.clients.has(request.socket);
    if (fromPeer) restoreAddress(request);
    this.requests++;
    response.on("close", this.answered);
    const owner = this.ownerOf(request, fromPeer);
    if (owner === undefined) {
      server.handle(request, response);
      return;
    }
    if (server.hub.leaving) response.shouldKeepAlive = false;
    this.peers.forward(owner, request, response).then(
      (forwarded) => forwarded || server.handle(request, response),
      (error) => {
        server.hub.site.report(error, { phase: "request" });
        response.destroy();
      },
    );
  }

  private upgrade(request: IncomingMessage, socket: Socket, head: Buffer): void {
    const pid = this.peers.pidOf(this.queryOf(request)?.get("holder") ?? null);
    const elsewhere = pid !== undefined && pid !== process.pid && this.clients.get(socket) === false;
    if (elsewhere || this.successor !== undefined) {
      stopReading(socket);
      socket.on("error", () => socket.destroy());
      const read = Buffer.concat([headOf(request), head]);
      void tellPrimary({ type: "pass", pid, read }, socket).then(() => socket.destroy());
    } else if (!this.server.upgrade(request, socket, head)) refuseUpgrade(socket, 404);
  }

  async stop(): Promise<void> {
    const { hub } = this.server;
    hub.site.logger.info({ views: hub.views.size }, "Draining");
    const forGood = this.successor === undefined && !this.hurries;
    const timeLeft = startStopClock(hub.site.settings, forGood);
    await this.server.drain(forGood);
    this.peers.remove(process.pid);
    await tellPrimary({ type: "drained" });
    this.lastAnswerAt = performance.now();
    const deadline = this.lastAnswerAt + timeLeft();
    // Every answer now closes its connection. Closing a busy one from here would lose the request that is on its way.
    const busy = (): boolean => this.requests > 0 || performance.now() - this.lastAnswerAt < QUIET_MS;
    do await sleep(20);
    while (this.connections && busy() && performance.now() < deadline);
    await this.server.stop();
  }
}

export function serveWorker(folder: string, peers: Peers): Promise<void> {
  return new Promise((started) =>
    beWorker(async () => {
      sharing.processes = Number(process.env.PAGEWIRE_WORKER_COUNT) || 1;
      const server = await startBuilt(folder, peers.nameOf(process.pid));
      const { site } = server.hub;
      const worker = new WorkerServer(server, peers);
      await once(worker.http.listen(peers.pathOf(process.pid)), "listening");
      containStrayErrors(() => site);
      await tellPrimary({ type: "started", base: site.manifest.base });
      started();
      return worker;
    }),
  );
}
