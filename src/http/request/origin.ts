import type { Incoming } from "../../routing/context.ts";
import type { Site } from "../../routing/site.ts";

/**
 * Whether a socket or a post comes from the app's own pages. Browsers always say where such a request is from, and a
 * program that does not has no user's cookies to abuse.
 */
export function comesFromOwnOrigin({ headers, url }: Incoming, site: Site): boolean {
  const { origin, "sec-fetch-site": fetchSite } = headers;
  if (fetchSite === "same-origin") return true;
  if (origin === undefined) return fetchSite === undefined || fetchSite === "none";
  // Behind a proxy that ends TLS and is not trusted, the server takes the site for http. The reverse is never right.
  return origin === url.origin || origin === `https://${url.host}` || !!site.config.allowedOrigins?.includes(origin);
}

/** The same for a request that is refused if it does not, which is logged. */
export function isOwnOrigin(incoming: Incoming, site: Site): boolean {
  if (comesFromOwnOrigin(incoming, site)) return true;
  const { headers, url } = incoming;
  if (headers.origin === undefined) return false;
  site.warn(
    `Refused a request from the origin ${JSON.stringify(headers.origin.slice(0, 100))} to ${url.origin}. If that is this ` +
      "app behind a proxy, have it pass on the Host header, or set trustProxy or allowedOrigins in pages/_app.ts.",
  );
  return false;
}
