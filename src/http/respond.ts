import { ControlFlow, forbidden } from "../../runtime/control-flow.ts";
import { INTERNAL_PATH } from "../../runtime/protocol.ts";
import type { Hub } from "../live/hub/hub.ts";
import { revalidateIfMissed } from "../live/hub/revalidate.ts";
import { SessionSync } from "../live/session/session-sync.ts";
import { storeCookies, storeOf, ViewCookies } from "../live/session/view-cookies.ts";
import { answerPoll } from "../live/transport/polling.ts";
import type { View } from "../live/view/view.ts";
import {
  type Answer,
  CLIENT_LEFT,
  NO_STORE,
  redirectAnswer,
  serverErrorAnswer,
  textAnswer,
  withCookies,
} from "../routing/answer.ts";
import { withinBase } from "../routing/base-path.ts";
import { type Incoming, RequestContext } from "../routing/context.ts";
import type { Page } from "../routing/page.ts";
import { isClientAbort, Pipeline } from "../routing/pipeline.ts";
import type { Site } from "../routing/site.ts";
import type { Match } from "../routing/table.ts";
import { withDefaultPath } from "../session/cookie-header.ts";
import { canonicalPath } from "../url/canonical-path.ts";
import { Credentials } from "./cookies/credentials.ts";
import { RequestFlashes } from "./cookies/flashes.ts";
import { redeemCookieToken, updateViewCookies } from "./cookies/routes.ts";
import { readForm, submitForm } from "./forms/form-post.ts";
import { askAnotherServer, isBuiltFile } from "./other-servers.ts";
import { fullAnswer, pageAnswer } from "./page-answer.ts";
import type { RawIncoming } from "./request/incoming.ts";
import { comesFromOwnOrigin, isOwnOrigin } from "./request/origin.ts";

/** Answers a request by itself, with no middleware, or passes with undefined. `path` is canonical and without the base. */
export type Responder = (
  path: string,
  incoming: Incoming,
  hub: Hub,
) => Answer | undefined | Promise<Answer | undefined>;

const MAX_WAITING_REQUESTS = 4096;

/** What `<base>_pagewire/<name>` or `<base>_pagewire/<name>/…` answers. A feature adds its own. */
export const internalRoutes = new Map<string, Responder>([
  ["poll", ownPost((incoming, hub) => answerPoll(hub, incoming))],
  ["session", ownPost(redeemCookieToken)],
  ["cookies", ownPost(updateViewCookies)],
  ["health", () => textAnswer(200, "ok", NO_STORE)],
  // Redis has no say in this: pages work without it, and its outage would take every server out of the balancer.
  ["ready", (_, __, hub) => (hub.leaving ? textAnswer(503, "draining", NO_STORE) : textAnswer(200, "ready", NO_STORE))],
]);

function ownPost(answer: (incoming: Incoming, hub: Hub) => Promise<Answer>): Responder {
  return (_, incoming, hub) => {
    if (incoming.method !== "POST") return textAnswer(405, "Allowed: POST", { allow: "POST" });
    return isOwnOrigin(incoming, hub.site) ? answer(incoming, hub) : textAnswer(403, "Forbidden: another origin");
  };
}

/** The ways in which a server differs between development and production. */
export interface Sources {
  /** Files, which come before routes. */
  files: Responder;
  /** A prerendered page, once its middleware has passed. */
  prerendered?: (path: string, context: RequestContext, site: Site) => Promise<Answer | undefined>;
}

/** Answers any request. With `fallThrough`, undefined for one that is not this app's. Never rejects. */
export async function respond(
  hub: Hub,
  sources: Sources,
  incoming: RawIncoming,
  fallThrough: boolean,
): Promise<Answer | undefined> {
  const { site } = hub;
  const { base } = site.manifest;
  try {
    const canonical = canonicalPath(incoming.rawPath);
    const path = canonical === undefined ? undefined : withinBase(canonical, base);
    if (path === undefined) {
      if (fallThrough) return undefined;
      if (canonical) return textAnswer(404, `Not Found. This app is at ${base}`);
      return await answerRoute(hub, sources, incoming, "/", undefined);
    }
    const wanted = base + path.slice(1);
    const isCanonical = wanted === incoming.rawPath;
    if (isCanonical) {
      const internal = path.startsWith(INTERNAL_PATH, 1) && internalRoutes.get(path.split("/")[2]);
      const direct = await (internal || sources.files)(path, incoming, hub);
      if (direct) return direct;
      if (isBuiltFile(path) && !site.manifest.dev) return askAnotherServer(incoming);
    }
    const match = await site.table.match(path, incoming.method);
    if (fallThrough && !match.route) return undefined;
    if (!isCanonical) return redirectAnswer(308, wanted + incoming.rawQuery);
    if (match.route?.kind !== "page") return await answerRoute(hub, sources, incoming, path, match);
    return await answerPage(hub, sources, incoming, path, match);
  } catch (error) {
    if (error instanceof ControlFlow) return textAnswer(error.status, error.message);
    if (isClientAbort(error, incoming)) return CLIENT_LEFT;
    site.report(error, { phase: "request", url: incoming.url });
    return serverErrorAnswer(error, site.manifest.dev);
  }
}

/** A server that is full says so before it runs any of the page's code. */
async function answerPage(hub: Hub, sources: Sources, request: Incoming, path: string, match: Match): Promise<Answer> {
  // Read once, so that middleware can look at the body and the form's handler still gets it.
  const incoming = request.method === "POST" ? await withBufferedBody(request) : request;
  const module = match.route?.file.module;
  if (module?.prerender || module?.mode === "static") return answerRoute(hub, sources, incoming, path, match);
  const waits = hub.requests.waiting > 0;
  if (hub.requests.waiting >= MAX_WAITING_REQUESTS)
    return fullAnswer("The server is full: too many requests are waiting.");
  async function answer(): Promise<Answer> {
    if (waits && incoming.hasLeft?.()) return CLIENT_LEFT;
    const refusal = hub.capacity.refusal();
    return refusal ? fullAnswer(refusal) : answerRoute(hub, sources, incoming, path, match);
  }
  return hub.requests.run(answer, match.route);
}

/** Without a match, the answer is the error page for a path that cannot be read. */
async function answerRoute(
  hub: Hub,
  sources: Sources,
  incoming: Incoming,
  path: string,
  match: Match | undefined,
): Promise<Answer> {
  const { site, revalidationMark } = hub;
  const posted = incoming.method === "POST" && match?.route?.kind === "page";
  const credentials = new Credentials(incoming, site);
  const { session, sessionId, jar } = credentials;
  const context = new RequestContext(incoming, match?.params ?? {}, session, jar);
  const flashes = new RequestFlashes(incoming, site, context);
  const views: View[] = [];
  let answered = false;

  const ofEndpoint = match?.route?.kind === "endpoint";

  async function show(loaded: Page): Promise<Answer> {
    // Only asking the endpoint again could bring its error page up to date, and that request would be the site's own.
    const mayRepeat = incoming.method === "GET" && comesFromOwnOrigin(incoming, site);
    const page: Page = ofEndpoint && !mayRepeat ? { ...loaded, mode: "static" } : loaded;
    const view = hub.createView(site, page, session, incoming);
    views.push(view);
    flashes.showIn(view);
    storeCookies(view, credentials.cookies.collected);
    try {
      const submitted = posted && !page.error ? await submitForm(view, await readForm(incoming.toRequest())) : {};
      const { method } = incoming;
      const answering = { nonce: context.nonce, keep: method !== "HEAD", posted: method === "POST", ofEndpoint };
      return await pageAnswer(hub, view, { ...answering, ...submitted });
    } finally {
      // Middleware has answered without waiting for the page, as on a timeout. Nobody will claim this view.
      if (answered) hub.end(view);
    }
  }

  const pipeline = new Pipeline(site, match ?? site.table.nearestFolder([]), context, {
    method: incoming.method,
    jsonErrors: ofEndpoint && !incoming.headers.accept?.includes("text/html"),
    hasLeft: incoming.hasLeft,
    show,
    intercept({ file }) {
      if (posted && !isOwnOrigin(incoming, site)) throw forbidden("Forbidden: this form was posted from another site.");
      return file.module?.prerender && !posted ? sources.prerendered?.(path, context, site) : undefined;
    },
  });
  let answer = await (match ? pipeline.run() : pipeline.badRequest());
  answered = true;

  const { changed } = session;
  const own = answer instanceof Response ? answer.headers.getSetCookie() : [];
  const ofViews = views.flatMap((view) => view.peekFeature(ViewCookies)?.take()[0] ?? []);
  const kept = views.findLast((view) => view.stage === "unclaimed");
  const added = credentials.close(own, [...ofViews, ...flashes.close(answer)], views.length > 0, kept !== undefined);
  if (added.length) answer = withCookies(answer, added);
  for (const view of views) if (view !== kept) hub.end(view);
  const keptSession = kept?.feature(SessionSync);
  if (kept) {
    session.observer = keptSession;
    storeCookies(kept, [...own.map((setCookie) => withDefaultPath(setCookie, incoming.url.pathname)), ...added]);
    jar.moveTo(storeOf(kept));
    if (credentials.startsSession) kept.call("cookies", "", true);
    keptSession?.list();
    revalidateIfMissed(kept, revalidationMark);
  }
  if (changed) hub.sessions.changed(sessionId, session.state, keptSession);
  return answer;
}

async function withBufferedBody(incoming: Incoming): Promise<Incoming> {
  const body = await incoming.toRequest().arrayBuffer();
  return { ...incoming, toRequest: () => incoming.toRequest(body) };
}
