import { escapeSingleQuoted } from "../../runtime/escape.ts";
import type { Listed } from "./collect.ts";

/** The limits of one file in the sitemap protocol; the size less room for its first and last lines. */
const MAX_URLS = 50_000;
const MAX_BYTES = 50 * 1024 * 1024 - 1024;

function document(root: string, lines: string[]): string {
  const opening = `<${root} xmlns="http://www.sitemaps.org/schemas/sitemap/0.9">`;
  return `<?xml version="1.0" encoding="UTF-8"?>\n${opening}\n${lines.join("")}</${root}>\n`;
}

function tag(name: string, value: string | number | undefined): string {
  return value === undefined ? "" : `<${name}>${escapeSingleQuoted(String(value))}</${name}>`;
}

/** By file name: `sitemap.xml` alone, or as the index of `sitemap-1.xml`, `sitemap-2.xml` and so on. */
export function sitemapFiles(urls: Listed[], origin: string, base: string): Map<string, string> {
  const parts: string[][] = [[]];
  let bytes = 0;
  for (const { location, lastmod, changefreq, priority } of urls) {
    const line =
      `<url>${tag("loc", location[0] === "/" ? origin + location : location)}` +
      `${tag("lastmod", lastmod instanceof Date ? lastmod.toISOString() : lastmod)}` +
      `${tag("changefreq", changefreq)}${tag("priority", priority)}</url>\n`;
    // A URL is ASCII once it is escaped, so its length is its size.
    bytes += line.length;
    if (parts[parts.length - 1].length === MAX_URLS || bytes > MAX_BYTES) {
      parts.push([]);
      bytes = line.length;
    }
    parts[parts.length - 1].push(line);
  }
  if (parts.length === 1) return new Map([["sitemap.xml", document("urlset", parts[0])]]);
  const files = new Map(parts.map((lines, index) => [`sitemap-${index + 1}.xml`, document("urlset", lines)]));
  const index = [...files.keys()].map((name) => `<sitemap>${tag("loc", origin + base + name)}</sitemap>\n`);
  return files.set("sitemap.xml", document("sitemapindex", index));
}
