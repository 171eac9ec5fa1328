import type { ServerResponse } from "node:http";
import onHeaders from "on-headers";
import type { Incoming } from "../../routing/context.ts";
import type { Site } from "../../routing/site.ts";
import { afterStoring, changedNames, newVersionCookie, withDefaultPath } from "../../session/cookie-header.ts";
import { CookieJar, RequestCookies } from "../../session/cookie-jar.ts";
import { expiryCookies } from "../../session/expiry-cookies.ts";
import type { CookieSession } from "../../session/session.ts";
import { comesFromOwnOrigin } from "../request/origin.ts";

const SAFE_METHODS = ["GET", "HEAD", "OPTIONS"];

/** The session and the cookies of one HTTP request, and the `Set-Cookie` values of its answer. */
export class Credentials {
  readonly session: CookieSession;
  readonly cookies: RequestCookies;
  readonly jar: CookieJar;
  /** The id of the session that the request came with. */
  readonly sessionId: string;
  private readonly incoming: Incoming;
  private readonly site: Site;
  /** The browser has a session, which this request may neither read nor replace. */
  private readonly hidesSession: boolean;

  constructor(incoming: Incoming, site: Site) {
    const { method, headers, url } = incoming;
    // SameSite lets a sibling origin's form through with every cookie.
    const isForeign = !!headers.cookie && !SAFE_METHODS.includes(method) && !comesFromOwnOrigin(incoming, site);
    const session = site.cookies.read(headers.cookie);
    this.incoming = incoming;
    this.site = site;
    this.hidesSession = isForeign && session.state.id !== "";
    this.session = isForeign ? site.cookies.read(undefined) : session;
    this.sessionId = this.session.state.id;
    this.cookies = new RequestCookies(isForeign ? "" : headers.cookie, url);
    this.jar = new CookieJar(this.cookies, site.manifest.base);
    if (this.hidesSession) {
      site.warn(
        `A request from the origin ${JSON.stringify(headers.origin?.slice(0, 100) ?? "")} got an empty session. ` +
          "If that origin may act for the user, add it to allowedOrigins in pages/_app.ts.",
      );
    }
  }

  /** A session has begun, of which the browser's other tabs know nothing. Any other change reaches them on the server. */
  get startsSession(): boolean {
    const { id } = this.session.state;
    return !this.hidesSession && id !== "" && id !== this.sessionId;
  }

  /** What to add to an answer that has the cookies `own`. `more` are those of its views. */
  close(own: string[], more: string[], mayRenew: boolean, isLive = false): string[] {
    const { session, site, incoming } = this;
    const added = [...this.cookies.close(), ...more];
    // A live page tells the other tabs of its session itself, so an app with no other cookie needs no version cookie.
    const syncCookies = syncCookiesFor(incoming, site, [...own, ...added], this.startsSession && !isLive);
    // A response that a shared cache may keep must not carry a cookie that nothing asked for.
    if (!this.hidesSession && (session.changed || (session.renew && mayRenew))) {
      added.push(site.cookies.write(session, incoming.url));
    }
    return [...added, ...syncCookies];
  }
}

/** The cookies by which open tabs learn that these have come, and later that they have expired. Only a browser has tabs. */
function syncCookiesFor({ headers, url }: Incoming, site: Site, setCookies: string[], isNewSession: boolean): string[] {
  if (!(setCookies.length || isNewSession) || !isBrowser(headers)) return [];
  const { cookie = "" } = headers;
  const { base } = site.manifest;
  const withPaths = setCookies.map((setCookie) => withDefaultPath(setCookie, url.pathname));
  const hasChanged = isNewSession || changedNames(cookie, afterStoring(cookie, withPaths, base)).length > 0;
  return [...expiryCookies(withPaths, cookie, base), ...(hasChanged ? [newVersionCookie(url, base)] : [])];
}

export function isBrowser(headers: Incoming["headers"]): boolean {
  return !!headers["sec-fetch-site"] || !!headers["user-agent"]?.startsWith("Mozilla/");
}

/** For a request that a host server answers, as its own login route does. */
export function addSyncCookies(incoming: Incoming, site: Site, response: ServerResponse): void {
  onHeaders(response, () => {
    const setCookies = [response.getHeader("set-cookie") ?? []].flat().map(String);
    const syncCookies = syncCookiesFor(incoming, site, setCookies, false);
    if (syncCookies.length) response.setHeader("set-cookie", [...setCookies, ...syncCookies]);
  });
}
