import type { IncomingMessage } from "node:http";
import type { Duplex } from "node:stream";
import { type WebSocket, WebSocketServer } from "ws";
import { detached } from "../../foundation/async-context.ts";
import { CLOSE_RESTART, type Hub } from "../../live/hub/hub.ts";
import { type Guarded, revalidateIfMissed } from "../../live/hub/revalidate.ts";
import { RequestContext } from "../../routing/context.ts";
import { Pipeline } from "../../routing/pipeline.ts";
import type { Match } from "../../routing/table.ts";
import { SOCKET, type SocketEndpoint } from "../../routing/types.ts";
import { CookieJar, RequestCookies } from "../../session/cookie-jar.ts";
import { CookieSession } from "../../session/session.ts";
import { Credentials } from "../cookies/credentials.ts";
import type { RawIncoming } from "../request/incoming.ts";
import { refuseUpgrade } from "./upgrades.ts";

const CLOSE_NOT_ALLOWED = 1008;
const CLOSE_FAILED = 1011;

/** Marks the placeholder response, so that one which middleware has put in its place can be told from it. */
const PASSED = "x-pagewire-socket";

/** Runs a socket's middleware. Gives a response with status 200 if that has let it through, or else a status. */
async function passGuards(hub: Hub, match: Match, context: RequestContext): Promise<Response | number> {
  const answer = await new Pipeline(hub.site, match, context, {
    method: SOCKET,
    jsonErrors: true,
    intercept: () => new Response(null, { headers: { [PASSED]: "1" } }),
    show: () => new Response(null, { status: 404 }),
  }).run();
  if (!(answer instanceof Response)) return answer.status;
  void answer.body?.cancel().catch(() => undefined);
  if (answer.status === 200 && answer.headers.has(PASSED)) return answer;
  // A client would follow a redirect to the login page, and fail there with a worse message.
  return answer.status < 400 ? 403 : answer.status;
}

/** Opens a WebSocket for an endpoint's `SOCKET`, if the middleware lets it through. */
export async function openAppSocket(
  hub: Hub,
  path: string,
  incoming: RawIncoming,
  [request, stream, head]: [IncomingMessage, Duplex, Buffer],
): Promise<void> {
  const { site, revalidationMark } = hub;
  const match = await site.table.match(path, SOCKET);
  const credentials = new Credentials(incoming, site);
  const { session, sessionId, jar } = credentials;
  const context = new RequestContext(incoming, match.params, session, jar);
  const answer = await passGuards(hub, match, context);
  if (hub.closing) return refuseUpgrade(stream, 503);
  if (typeof answer === "number") return refuseUpgrade(stream, answer);

  const own = answer.headers.getSetCookie();
  const { changed } = session;
  const setCookies = [...own, ...credentials.close(own, [], false)];
  if (changed) hub.sessions.changed(sessionId, session.state);
  const server = new WebSocketServer({
    noServer: true,
    clientTracking: false,
    maxPayload: site.settings.maxFrameBytes,
  });
  server.on("headers", (lines) => lines.push(...setCookies.map((setCookie) => `Set-Cookie: ${setCookie}`)));
  server.handleUpgrade(request, stream, head, (socket) => {
    const appSocket = new AppSocket(hub, socket, match, incoming, session);
    void appSocket.run(match.route?.file.module?.SOCKET as SocketEndpoint, context);
    revalidateIfMissed(appSocket, revalidationMark);
  });
}

/** An app's own socket while it is open. It is kept alive, and closed when its user may no longer have it. */
class AppSocket implements Guarded {
  readonly session: CookieSession;
  private readonly hub: Hub;
  private readonly socket: WebSocket;
  private readonly match: Match;
  private readonly incoming: RawIncoming;

  constructor(hub: Hub, socket: WebSocket, match: Match, incoming: RawIncoming, session: CookieSession) {
    this.hub = hub;
    this.socket = socket;
    this.match = match;
    this.incoming = incoming;
    this.session = session;
    const { id } = session.state;
    const unwatch = hub.sessions.watch(id, (state) => {
      if (state.id === id) session.adopt(state);
      else socket.close(CLOSE_NOT_ALLOWED, "The session has ended");
    });
    let missedPings = 0;
    const heard = (): void => {
      missedPings = 0;
    };
    const beat = (): void => (missedPings++ < 2 || socket.isPaused ? socket.ping() : socket.terminate());
    const heartbeat = setInterval(beat, hub.site.settings.heartbeatMs).unref();
    hub.streams.add(this);
    // `ws` closes a socket that breaks the protocol by itself, and that is the client's fault.
    socket.on("error", () => undefined);
    socket.on("pong", heard).once("close", () => {
      hub.streams.delete(this);
      clearInterval(heartbeat);
      unwatch();
    });
  }

  /** What the client sends at once waits for a listener, which the endpoint may add only after an `await`. */
  async run(endpoint: SocketEndpoint, context: RequestContext): Promise<void> {
    const { socket, hub } = this;
    const listening = (event: string): unknown => event === "message" && release();
    const timer = setTimeout(() => release(), hub.site.settings.helloMs).unref();
    let held = true;
    function release(): void {
      if (held) socket.off("newListener", listening).resume();
      held = false;
      clearTimeout(timer);
    }
    socket.on("newListener", listening).pause();
    try {
      await endpoint(socket, context);
    } catch (error) {
      hub.site.report(error, { phase: "request", url: context.url });
      socket.close(CLOSE_FAILED);
    }
    release();
  }

  revalidate(group: unknown): void {
    const { hub, incoming, match, socket } = this;
    const jar = new CookieJar(new RequestCookies(incoming.headers.cookie, incoming.url), hub.site.manifest.base);
    const context = new RequestContext(incoming, match.params, new CookieSession(this.session.state), jar);
    const check = async (): Promise<void> => {
      const answer = await passGuards(hub, match, context);
      if (typeof answer === "number") socket.close(answer < 500 ? CLOSE_NOT_ALLOWED : CLOSE_FAILED);
    };
    void detached(() => hub.rebuilds.run(check, group));
  }

  leave(): void {
    this.socket.close(CLOSE_RESTART);
  }
}
