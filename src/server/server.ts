import type { IncomingMessage, ServerResponse } from "node:http";
import type { Duplex } from "node:stream";
import { setTimeout as sleep } from "node:timers/promises";
import { INTERNAL_PATH } from "../../runtime/protocol.ts";
import { joinCluster } from "../channels/access.ts";
import { diagnostics } from "../foundation/diagnostics.ts";
import { findSecrets } from "../foundation/env/secret.ts";
import { addSyncCookies } from "../http/cookies/credentials.ts";
import { openAppSocket } from "../http/node/app-sockets.ts";
import { watchEventStream } from "../http/node/event-streams.ts";
import { Exchange } from "../http/node/exchange.ts";
import { declineUpgrade, offersHttp2, refuseUpgrade, wantsWebSocket } from "../http/node/upgrades.ts";
import { isEventStream, writeAnswer } from "../http/node/write-answer.ts";
import { fromNode, fromWeb, type RawIncoming } from "../http/request/incoming.ts";
import { isOwnOrigin } from "../http/request/origin.ts";
import { respond, type Sources } from "../http/respond.ts";
import { prepareShell } from "../live/assets/head.ts";
import { drainViews } from "../live/hub/drain.ts";
import { Hub } from "../live/hub/hub.ts";
import { hasPolls } from "../live/transport/polling.ts";
import { acceptSocket } from "../live/transport/web-socket.ts";
import { type Answer, textAnswer, toResponse } from "../routing/answer.ts";
import { withinBase } from "../routing/base-path.ts";
import { type Manifest, Site } from "../routing/site.ts";
import { answerSitemap, SITEMAP_PATH } from "../sitemap/serve.ts";
import { sweepUploadFolders } from "../uploads/folders.ts";
import { canonicalPath } from "../url/canonical-path.ts";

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

const VIEWS_SOCKET = `/${INTERNAL_PATH}socket`;

/** The path without the base, if the app takes a WebSocket there. */
function socketPathOf(rawPath: string, { manifest, table }: Site): string | undefined {
  const canonical = canonicalPath(rawPath);
  const path = canonical && withinBase(canonical, manifest.base);
  return path && (path === VIEWS_SOCKET || table.mayHaveSocket(path)) ? path : undefined;
}

/** Keeps the requests of an in-process call, and so their signals, for as long as its answer can be read. */
const requestsByBody = new WeakMap<object, Request[]>();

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
    void sweepUploadFolders();
    await site.config.onStart?.();
    return server;
  }

  private constructor(hub: Hub, sources: Sources, leaveCluster: () => void) {
    this.hub = hub;
    const files: Sources["files"] = (path, incoming) => {
      const { sitemap } = hub.site;
      return sitemap && SITEMAP_PATH.test(path)
        ? answerSitemap(path, incoming, hub, sitemap)
        : sources.files(path, incoming, hub);
    };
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
    const exchange = new Exchange(response);
    const incoming = fromNode(request, site, exchange);
    this.requests++;
    this.answer(incoming, next !== undefined)
      .then((answer) => {
        if (answer) return this.write(answer, response, exchange);
        if (incoming) addSyncCookies(incoming, site, response);
        return next?.();
      })
      .catch((error) => {
        site.report(error, { phase: "request", url: incoming?.url });
        if (response.headersSent) response.destroy();
        else response.writeHead(500, "Internal Server Error").end("Internal Server Error");
      })
      .finally(() => this.requests--);
  };

  private async write(answer: Answer, response: ServerResponse, exchange: Exchange): Promise<void> {
    // A browser that keeps this connection would come back to a server that is going away.
    if (this.hub.leaving) response.shouldKeepAlive = false;
    const { compress = true } = this.hub.site.config;
    if (response.req.method !== "GET" || !isEventStream(answer))
      return writeAnswer(answer, response, exchange, compress);
    const unwatch = watchEventStream(this.hub, exchange, response.req.headers.cookie);
    await writeAnswer(answer, response, exchange, compress).finally(unwatch);
  }

  readonly upgrade: App["upgrade"] = (request, socket, head) => {
    if (offersHttp2(request)) {
      declineUpgrade(request, socket, head);
      return true;
    }
    const { hub } = this;
    const { site } = hub;
    const incoming = fromNode(request, site);
    const path = incoming && wantsWebSocket(request) && socketPathOf(incoming.rawPath, site);
    if (!path) return false;
    const isOfViews = path === VIEWS_SOCKET;
    if (hub.closing || hub.isCrowded()) refuseUpgrade(socket, 503);
    else if (!isOwnOrigin(incoming, site)) refuseUpgrade(socket, 403);
    else if (isOfViews) acceptSocket(hub, incoming, request, socket, head);
    else if (hub.capacity.refusal()) refuseUpgrade(socket, 503);
    else {
      socket.on("error", () => socket.destroy());
      openAppSocket(hub, path, incoming, [request, socket, head]).catch((error) => {
        site.report(error, { phase: "request", url: incoming.url });
        refuseUpgrade(socket, 500);
      });
    }
    return true;
  };

  readonly fetch: App["fetch"] = async (input, init) => {
    const request = new Request(typeof input === "string" ? new URL(input, "http://localhost") : input, init);
    const followers = [request];
    const incoming = fromWeb(request, this.hub.site, { signal: request.signal, keep: (own) => followers.push(own) });
    const response = toResponse((await this.answer(incoming, false)) as Answer);
    if (response.body) requestsByBody.set(response.body, followers);
    if (request.method !== "HEAD") return response;
    await response.body?.cancel();
    return new Response(null, response);
  };

  readonly close: App["close"] = () => {
    this.closed ??= this.drain().then(() => this.stop());
    return this.closed;
  };

  /** Hands every view over, and takes no new socket. With `forGood`, balancers are first given time to notice. */
  async drain(forGood = true): Promise<void> {
    const { hub } = this;
    const { shutdownDelayMs, drainMs, shutdownMs } = hub.site.settings;
    hub.leaving = true;
    if (forGood && shutdownDelayMs) await sleep(shutdownDelayMs);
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
