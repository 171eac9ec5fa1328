import { randomId } from "../../foundation/random-id.ts";
import type { Answer } from "../../routing/answer.ts";
import { withinBase } from "../../routing/base-path.ts";
import { RequestContext } from "../../routing/context.ts";
import type { Page } from "../../routing/page.ts";
import { Pipeline } from "../../routing/pipeline.ts";
import type { Site } from "../../routing/site.ts";
import { withDefaultPath } from "../../session/cookie-header.ts";
import { CookieJar, RequestCookies } from "../../session/cookie-jar.ts";
import type { Session } from "../../session/session.ts";
import { canonicalPath } from "../../url/canonical-path.ts";
import type { Visitor } from "../visitor/visitor.ts";

export interface Outcome {
  /** The page, if a live view can show it. */
  page?: Page;
  /** Where a redirect leads. With neither, only a page load can get the answer. */
  location?: string;
  /** It has failed in a way that may pass: a fault of the server, a timeout, too many requests, or a refusal. */
  mayPass?: boolean;
  /** `Set-Cookie` values from middleware and `load`. */
  cookies: string[];
  /** The context's, for the view to take over. */
  jar?: CookieJar;
  flashes?: string[];
}

/** Marks the placeholder response, so that one which middleware has put in its place can be told from it. */
const PLACEHOLDER = "x-pagewire-page";

const FOR_THE_BROWSER: Answer = { status: 200, headers: {}, body: null };

/**
 * Takes a URL through middleware and `load` for a socket, as a GET would go. A page whose mode is not among `modes` is
 * left to the browser before its `load`, which would otherwise run twice.
 */
export async function runPipeline(
  site: Site,
  url: URL,
  visitor: Visitor,
  session: Session,
  modes: Page["mode"][] = ["live", "reload"],
  onLateFlash?: (json: string) => void,
): Promise<Outcome> {
  const canonical = canonicalPath(url.pathname);
  const path = canonical === undefined ? undefined : withinBase(canonical, site.manifest.base);
  if (path === undefined) return { cookies: [] };
  const wanted = site.manifest.base + path.slice(1);
  if (wanted !== url.pathname) return { location: wanted + url.search + url.hash, cookies: [] };

  const match = await site.table.match(path, "GET");
  // An endpoint must run once, for the browser's own request. What matches no route may be a file, or the host server's.
  if (match.route?.kind !== "page") return { cookies: [] };

  const [clientAddress, entries] = visitor.read();
  const withoutHash = url.hash ? new URL(url.pathname + url.search, url) : url;
  const headers = Object.fromEntries(entries);
  const toRequest = (): Request => new Request(withoutHash, { headers: { ...headers, accept: "text/html" } });
  const collected = new RequestCookies(headers.cookie, withoutHash);
  const jar = new CookieJar(collected, site.manifest.base);
  const context = new RequestContext(
    { method: "GET", url: withoutHash, headers, clientAddress, toRequest },
    match.params,
    session,
    jar,
  );
  const pages = new Map<string | null | undefined, Page>();
  const answer = await new Pipeline(site, match, context, {
    method: "GET",
    isNavigation: true,
    intercept: ({ file: { module } }) =>
      modes.includes(module?.prerender ? "static" : (module?.mode ?? "live")) ? undefined : FOR_THE_BROWSER,
    show(page) {
      const id = randomId();
      pages.set(id, page);
      return {
        status: page.error?.status ?? 200,
        headers: { [PLACEHOLDER]: id, "content-type": "text/html" },
        body: null,
      };
    },
  }).run();

  const isWeb = answer instanceof Response;
  const header = (name: string): string | null | undefined => (isWeb ? answer.headers.get(name) : answer.headers[name]);
  const own = isWeb ? answer.headers.getSetCookie().map((cookie) => withDefaultPath(cookie, url.pathname)) : [];
  const cookies = [...collected.close(), ...own];
  if (isWeb) void answer.body?.cancel().catch(() => undefined);
  const location = answer.status >= 300 && answer.status < 400 ? header("location") : undefined;
  const flashes = RequestContext.takeFlashes(context, onLateFlash);
  if (location) return { location, cookies, flashes };
  const page = pages.get(header(PLACEHOLDER));
  const mayPass = answer.status >= 500 || answer.status === 408 || answer.status === 429 || page?.error?.isRefusal;
  return { page: answer.status === (page?.error?.status ?? 200) ? page : undefined, mayPass, cookies, jar, flashes };
}
