import { setImmediate as nextTurn } from "node:timers/promises";
import { type AnonymousVisit, visitAnonymously } from "../http/anonymous-visit.ts";
import type { Hub } from "../live/hub/hub.ts";
import { urlsOf } from "../routing/entries.ts";
import { Pattern } from "../routing/pattern.ts";
import { checkDetails, type SitemapDetails, type SitemapOptions } from "../routing/sitemap-options.ts";
import type { Route } from "../routing/table.ts";
import { moduleOf } from "../routing/types.ts";

export interface Listed extends SitemapDetails {
  /** A path with the base, or a whole URL. */
  location: string;
}

/** Route patterns that are left out unless the page exports `sitemap`. A parameter may come first, as in `/[lang]/admin`. */
const PRIVATE_BY_NAME = /^(?:\/\[[^/]*])*\/(?:admin|api)(?:\/|$)|^\/[45]\d\d$/;

/** Every URL of the sitemap, sorted so that each keeps its file from one run to the next. */
export async function collectUrls(hub: Hub, options: SitemapOptions, origin: string): Promise<Listed[]> {
  const { table, manifest } = hub.site;
  const { priority, changefreq, lastmod, extra = [] } = options;
  const listed = new Map<string, Listed>();
  const add = (url: Listed): unknown =>
    listed.set(url.location, { priority, changefreq, lastmod, ...listed.get(url.location), ...url });
  for (const route of table.routes) {
    if (route.kind === "page") for await (const url of publicUrls(hub, route, options, origin)) add(url);
  }
  for (const item of typeof extra === "function" ? await extra() : extra) {
    const { url, ...details } = typeof item === "string" ? { url: item } : item;
    const where = `The extra URL ${JSON.stringify(url)} of the sitemap`;
    if (!/^(?:\/(?![/\\])|https?:\/\/)/.test(url) || !URL.canParse(url, origin)) {
      throw new TypeError(`${where} must start with "/" or "https://", and be a valid URL.`);
    }
    const whole = new URL(url[0] === "/" ? manifest.base + url.slice(1) : url, origin);
    const isOwn = url[0] === "/" || whole.origin === options.origin;
    add({ ...checkDetails(details, where), location: isOwn ? whole.pathname + whole.search : whole.href });
  }
  return [...listed.values()].sort((a, b) => (a.location < b.location ? -1 : 1));
}

async function* publicUrls(hub: Hub, route: Route, options: SitemapOptions, origin: string): AsyncIterable<Listed> {
  const { table, manifest } = hub.site;
  const { sitemap } = await moduleOf(route.file);
  if (sitemap === false) return;
  const own = checkDetails(sitemap === true ? {} : (sitemap ?? {}), `The \`sitemap\` export of ${route.origin}`);
  if (!sitemap && route.path instanceof Pattern && PRIVATE_BY_NAME.test(route.path.text)) return;
  // Rendering every entry would cost a crawl of the site, so once one has shown, the rest only pass the middleware.
  let shown = false;
  let count = 0;
  for (const { path, match, details } of (await urlsOf(route, table)) ?? []) {
    // Visits that wait for nothing would otherwise keep every live view waiting.
    if (++count % 100 === 0) await nextTurn();
    if (options.exclude?.some((rule) => covers(rule, decodeURIComponent(path)))) continue;
    const location = manifest.base + path.slice(1);
    if (!shown || match.folders.some(({ middleware }) => middleware)) {
      if (!isIndexable(await visitAnonymously(hub, new URL(origin + location), match, !shown))) continue;
    }
    shown = true;
    yield { ...own, ...checkDetails(details, `The entry ${path} of ${route.origin}`), location };
  }
}

function covers(rule: string | RegExp, path: string): boolean {
  if (typeof rule !== "string") return path.search(rule) >= 0;
  return rule === "/" ? path === "/" : `${path}/`.startsWith(rule.replace(/\/?$/, "/"));
}

function isIndexable({ status, admitted, header, html = "" }: AnonymousVisit): boolean {
  const robots = [header("x-robots-tag"), ...(html.match(/<meta [^>]*name="robots"[^>]*>/gi) ?? [])];
  return admitted && status === 200 && !/\b(?:noindex|none)\b(?<!:\s*none)/i.test(robots.join());
}
