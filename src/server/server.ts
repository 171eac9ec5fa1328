import type { IncomingMessage, ServerResponse } from "node:http";
import type { Duplex } from "node:stream";
import { setTimeout as sleep } from "node:timers/promises";
import { INTERNAL_PATH } from "../../runtime/protocol.ts";
import { joinCluster } from "../channels/join-cluster.ts";
import { diagnostics } from "../foundation/diagnostics.ts";
import { findSecrets } from "../foundation/secret.ts";
import { fromNode, fromWeb, type RawIncoming } from "../http/incoming.ts";
import { writeAnswer } from "../http/node-response.ts";
import { isOwnOrigin } from "../http/origin.ts";
import { respond, type Sources } from "../http/respond.ts";
import { drainViews } from "../live/hub/drain.ts";
import { Hub } from "../live/hub/hub.ts";
import { hasPolls } from "../live/transport/polling.ts";
import { acceptSocket } from "../live/transport/web-socket.ts";
import { prepareShell } from "../live/view/head-sync.ts";
import { type Answer, textAnswer, toResponse } from "../routing/answer.ts";
import { type Manifest, Site } from "../routing/site.ts";
import { answerSitemap, SITEMAP_PATH } from "../sitemap/serve.ts";
import { sweepBuckets } from "../uploads/folders.ts";

/** A running Pagewire app, for a server of your own to hand requests to. The functions can be passed on unbound. */
export interface App {
  /** A Node or Express handler. With `next`, a request that matches no route or file goes there. */
  handle(request: IncomingMessage, response: ServerResponse, next?: () => void): void;
  /** For the server's `upgrade` event. Returns false, and leaves the socket alone, if it is not Pagewire's. */
  upgrade(request: IncomingMessage, socket: Duplex, head: Buffer): boolean;
  /** Answers a request in-process, with no port. */
  fetch(input: Request | string | URL, init?: RequestInit): Promise<Response>;
  /** Drains the views, so that their state moves to the next server, and runs `onStop`. */
  close(): Promise<void>;
}

/** Loads one version of an app's code. `root` is the app's folder. */
export async function loadSite(manifest: Manifest, root: string): Promise<Site> {
  const site = await Site.load(manifest, (logger) => findSecrets(root, logger));
  await prepareShell(site);
  return site;
}

const BAD_TARGET = textAnswer(400, "Bad Request: the host or the path is not valid.");

/** The same in development and in production. Only where its modules and files come from differs. */
export class Server implements App {
  readonly hub: Hub;
  private readonly sources: Sources;
  private readonly leaveCluster: () => void;
  private requests = 0;
  private closed: Promise<void> | undefined;

  static async start(site: Site, sources: Sources, name?: string): Promise<Server> {
    const hub = new Hub(site, name);
    const server = new Server(hub, sources, await joinCluster(hub));
    void sweepBuckets();
    await site.config.onStart?.();
    return server;
  }

  private constructor(hub: Hub, sources: Sources, leaveCluster: () => void) {
    this.hub = hub;
    const files: Sources["files"] = (path, ...rest) =>
      (hub.site.sitemap && SITEMAP_PATH.test(path) ? answerSitemap : sources.files)(path, ...rest);
    this.sources = { ...sources, files };
    this.leaveCluster = leaveCluster;
  }

  private async answer(incoming: RawIncoming | undefined, fallThrough: boolean): Promise<Answer | undefined> {
    if (!incoming) return fallThrough ? undefined : BAD_TARGET;
    const start = diagnostics.request.hasSubscribers ? performance.now() : 0;
    const answer = await respond(this.hub, this.sources, incoming, fallThrough);
    if (start && answer) {
      const { method, url } = incoming;
      diagnostics.request.publish({ method, url, status: answer.status, durationMs: performance.now() - start });
    }
    return answer;
  }

  readonly handle: App["handle"] = (request, response, next) => {
    const { site } = this.hub;
    const incoming = fromNode(request, site, () => abortedWith(response));
    this.requests++;
    this.answer(incoming, next !== undefined)
      .then((answer) => {
        // A browser that keeps this connection would come back to a server that is going away.
        if (answer && this.hub.closing) response.shouldKeepAlive = false;
        return answer ? writeAnswer(answer, response) : next?.();
      })
      .catch((error) => {
        site.report(error, { phase: "request", url: incoming?.url });
        if (response.headersSent) response.destroy();
        else response.writeHead(500, "Internal Server Error").end("Internal Server Error");
      })
      .finally(() => this.requests--);
  };

  readonly upgrade: App["upgrade"] = (request, socket, head) => {
    const { hub } = this;
    const incoming = fromNode(request, hub.site);
    if (incoming?.rawPath !== `${hub.site.manifest.base}${INTERNAL_PATH}socket`) return false;
    if (hub.closing || hub.isCrowded()) refuseUpgrade(socket, "503 Service Unavailable");
    else if (isOwnOrigin(incoming, hub.site)) acceptSocket(hub, incoming, request, socket, head);
    else refuseUpgrade(socket, "403 Forbidden");
    return true;
  };

  readonly fetch: App["fetch"] = async (input, init) => {
    const request = new Request(typeof input === "string" ? new URL(input, "http://localhost") : input, init);
    const response = toResponse((await this.answer(fromWeb(request, this.hub.site), false)) as Answer);
    if (request.method !== "HEAD") return response;
    await response.body?.cancel();
    return new Response(null, response);
  };

  readonly close: App["close"] = () => {
    this.closed ??= this.drain().then(() => this.stop());
    return this.closed;
  };

  /** Hands every view over, and takes no new socket. */
  async drain(): Promise<void> {
    const { hub } = this;
    const { drainMs, shutdownMs } = hub.site.settings;
    hub.closing = true;
    await drainViews(hub, drainMs, shutdownMs);
    // A browser on the HTTP fallback has to come and fetch its last checkpoint.
    for (let waited = 0; hasPolls(hub) && waited < 2000; waited += 20) await sleep(20);
  }

  /** Resolves once no request is being answered. */
  async idle(): Promise<void> {
    while (this.requests) await sleep(10);
  }

  async stop(): Promise<void> {
    for (const view of this.hub.views.values()) this.hub.end(view);
    await this.hub.site.config.onStop?.();
    this.leaveCluster();
  }

  /** Switches to new code. Views keep the old until they are drained, and are then rebuilt as in a deploy. */
  async replace(site: Site): Promise<void> {
    const previous = this.hub.site;
    if (site.config !== previous.config) {
      await previous.config.onStop?.();
      await site.config.onStart?.();
    }
    this.hub.site = site;
  }
}

function abortedWith(response: ServerResponse): AbortSignal {
  const abort = new AbortController();
  response.once("close", () => response.writableFinished || abort.abort());
  return abort.signal;
}

export function refuseUpgrade(socket: Duplex, status: string): void {
  socket.on("error", () => socket.destroy());
  socket.end(`HTTP/1.1 ${status}\r\nConnection: close\r\nContent-Length: 0\r\n\r\n`, () => socket.destroy());
}
