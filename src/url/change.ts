import { BarePath } from "./bare-path.ts";
import { canonicalPath } from "./canonical-path.ts";
import { parseUrl, quoted, schemeOf } from "./parse.ts";
import { applyQuery, type Query } from "./query.ts";

/** `null` removes a part. */
interface UrlParts {
  scheme?: string;
  username?: string | null;
  password?: string | null;
  /** With or without a port. */
  host?: string;
  port?: number | null;
  path?: string;
  /** An object changes the parameters that it names. A string replaces the whole query. */
  query?: Query | string | null;
  hash?: string | null;
}

const PARTS = ["scheme", "username", "password", "host", "port", "path", "query", "hash"];

/**
 * A copy of a URL with some parts changed. Throws for a bad part, which the setters of `URL` would silently ignore.
 *
 * @example
 * changeUrl("example.com/list?page=1&sort=date", { query: { page: 2 } }).search; // "?page=2&sort=date"
 */
export function changeUrl(input: string | URL, parts: UrlParts): URL {
  const unknown = Object.keys(parts).find((name) => !PARTS.includes(name));
  if (unknown) throw new TypeError(`A URL has no part "${unknown}". It has ${PARTS.join(", ")}.`);
  const { scheme, username, password, host, port, path, query, hash } = parts;
  let url = parseUrl(input);
  if (url instanceof BarePath && [scheme, username, password, host, port].some((part) => part != null)) {
    if (!host) throw new TypeError(`${quoted(url.href)} is a path alone. Give it a host too.`);
    url = new URL(url.href, "https://host.invalid");
  }
  if ([scheme, username, password, host, port, path].some((part) => part !== undefined)) needsPath(url);
  // The setter refuses to go between schemes that browsers know and others.
  if (scheme !== undefined) url = parseUrl(`${schemeOf(scheme)}:${url.href.slice(url.protocol.length)}`);
  if (host !== undefined) {
    if (!host || /[\s/\\?#@]/.test(host)) throw new TypeError(`${quoted(host)} is not a host, such as "example.com".`);
    parseUrl(`${url.protocol}//${host}`);
    url.host = host;
  }
  if (port != null && !(Number.isInteger(port) && port >= 0 && port <= 65_535)) {
    throw new TypeError(`A port is a number from 0 to 65535, not ${port}.`);
  }
  if (port !== undefined) url.port = String(port ?? "");
  if (username !== undefined) url.username = encodeURIComponent(username ?? "");
  if (password !== undefined) url.password = encodeURIComponent(password ?? "");
  if (path !== undefined) url.pathname = path;
  if (typeof query === "string" || query === null) url.search = query ?? "";
  else if (query) applyQuery(url.searchParams, query);
  if (hash !== undefined) url.hash = hash ?? "";
  return url;
}

/**
 * Adds to a URL's path, with one slash between parts, and keeps its query and hash. Parts are plain text, escaped
 * here, and cannot lead out of the path that they are added to.
 *
 * @example
 * joinUrl("example.com/api/", "/users", 7).href; // "https://example.com/api/users/7"
 */
export function joinUrl(base: string | URL, ...parts: (string | number)[]): URL {
  const url = needsPath(parseUrl(base));
  const bad = parts.findIndex((part) => typeof part !== "string" && !Number.isFinite(part));
  if (bad >= 0) throw new TypeError(`joinUrl() takes text and numbers, not ${parts[bad]}.`);
  const segments = parts.flatMap((part) => String(part).split("/")).filter((part) => part && part !== ".");
  if (segments.includes("..")) throw new TypeError('joinUrl() does not take "..". To resolve a link, use parseUrl().');
  if (!segments.length) return url;
  const added = segments.map((segment) => encodeURIComponent(segment.toWellFormed())).join("/");
  url.pathname = `${url.pathname.replace(/\/$/, "")}/${added}${String(parts.at(-1)).endsWith("/") ? "/" : ""}`;
  return url;
}

/**
 * One spelling of a URL, for comparing and storing: the host in lower case, no default port, and the path as Pagewire's
 * router writes it. The query and the hash stay as they are, unless empty.
 *
 * @example
 * normalizeUrl("HTTPS://Example.com:443//a/./%62/?q=1").href; // "https://example.com/a/b?q=1"
 */
export function normalizeUrl(input: string | URL): URL {
  const url = parseUrl(input);
  if (url.pathname[0] === "/") {
    const path = canonicalPath(url.pathname);
    if (path === undefined) throw new TypeError(`The path ${quoted(url.pathname)} has an invalid escape.`);
    url.pathname = path;
  }
  // A lone "?" or "#" reads as empty, and only setting it takes it out.
  if (!url.search) url.search = "";
  if (!url.hash) url.hash = "";
  return url;
}

function needsPath(url: URL): URL {
  if (url.host || url.pathname[0] === "/") return url;
  throw new TypeError(`A ${url.protocol} URL has no host or path to change.`);
}
