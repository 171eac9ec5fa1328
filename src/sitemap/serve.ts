import type { Hub } from "../live/hub/hub.ts";
import { type Answer, textAnswer } from "../routing/answer.ts";
import type { Incoming } from "../routing/context.ts";
import type { Site } from "../routing/site.ts";
import type { SitemapOptions } from "../routing/sitemap-options.ts";
import { collectUrls, type Listed } from "./collect.ts";
import { sitemapFiles } from "./xml.ts";

export const SITEMAP_PATH = /^\/sitemap(?:-\d+)?\.xml$/;

interface Cached {
  /** Without their origin, so that one request's Host header cannot end up in another's answer. */
  readonly urls: Promise<Listed[]>;
  expires: number;
  written?: { origin: string; files: Map<string, string> };
}

const cache = new WeakMap<Site, Cached>();

/** Made from the routes rather than read from the build's file, so that new entries appear without a deploy. */
export async function answerSitemap(
  path: string,
  { method, url }: Incoming,
  hub: Hub,
  options: SitemapOptions,
): Promise<Answer> {
  if (method !== "GET" && method !== "HEAD") return textAnswer(405, "Allowed: GET,HEAD", { allow: "GET, HEAD" });
  const origin = options.origin ?? url.origin;
  const cached = current(hub, options, origin);
  const urls = await cached.urls;
  if (cached.written?.origin !== origin) {
    cached.written = { origin, files: sitemapFiles(urls, origin, hub.site.manifest.base) };
  }
  const body = cached.written.files.get(path.slice(1));
  if (body === undefined) return textAnswer(404, "Not Found");
  return {
    status: 200,
    headers: { "content-type": "application/xml; charset=utf-8", "cache-control": "no-cache" },
    body,
  };
}

/** Requests that come while the list is being made share it. A failure is not kept. */
function current(hub: Hub, options: SitemapOptions, origin: string): Cached {
  const { site } = hub;
  const known = cache.get(site);
  if (known && hub.now() < known.expires) return known;
  const cached: Cached = { urls: collectUrls(hub, options, origin), expires: Number.POSITIVE_INFINITY };
  cache.set(site, cached);
  cached.urls.then(
    (urls) => {
      // Middleware that refuses an unknown Host leaves the list empty, which must not be what the next caller gets.
      cached.expires = site.manifest.dev || !urls.length ? 0 : hub.now() + site.settings.sitemapMaxAgeMs;
    },
    () => cache.delete(site),
  );
  return cached;
}
