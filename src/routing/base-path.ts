import { asLocalPath } from "../url/local-path.ts";

/** A canonical path without the base, which starts and ends with a slash. Undefined if it lies outside. */
export function withinBase(path: string, base: string): string | undefined {
  return `${path}/`.startsWith(base) ? path.slice(base.length - 1) || "/" : undefined;
}

/** Where `redirect(to)` and `navigate(to)` lead. A path that starts with a slash stays on the site, under the base. */
export function resolveTarget(target: string, from: URL, base: string): URL {
  const to = asLocalPath(target) ?? target;
  const url = URL.canParse(to, from) ? new URL(to, from) : undefined;
  if (!url || /^(?:javascript|data|vbscript|blob):$/.test(url.protocol)) {
    throw new TypeError(`${JSON.stringify(to)} is not a URL that a page can go to.`);
  }
  if (to[0] === "/" && url.origin === from.origin && withinBase(url.pathname, base) === undefined) {
    url.pathname = base + url.pathname.slice(1);
  }
  return url;
}

/** How to write a URL for a browser that is at `from`. Relative where possible, so that a proxy's host does not matter. */
export function locationOf(url: URL, from: URL): string {
  return url.origin === from.origin ? url.pathname.replace(/^\/+/, "/") + url.search + url.hash : url.href;
}
