import { parseCookie, parseSetCookie, type SetCookie, serialize } from "cookie";
import { EXPIRY_COOKIE_PREFIX, VERSION_COOKIE } from "../../runtime/protocol.ts";
import { randomId } from "../foundation/random-id.ts";

const asItIs = { decode: (value: string): string => value };

type Pairs = Map<string, string | undefined>;

export function pairsOf(header: string): Pairs {
  return new Map(Object.entries(parseCookie(header, asItIs)));
}

export function headerOf(pairs: Pairs): string {
  return Array.from(pairs, ([name, value]) => `${name}=${value}`).join("; ");
}

export function isSentTo(cookiePath: string, path: string): boolean {
  return `${path}/`.startsWith(cookiePath.replace(/\/?$/, "/"));
}

export function hasExpired({ maxAge, expires }: SetCookie): boolean {
  return maxAge === undefined ? !!expires && expires.getTime() <= Date.now() : maxAge <= 0;
}

/** The `Cookie` header that a browser sends to `path` once it has stored these `Set-Cookie` values. */
export function afterStoring(header: string, setCookies: string[], path: string): string {
  const pairs = pairsOf(header);
  for (const setCookie of setCookies) {
    const cookie = parseSetCookie(setCookie, asItIs);
    if (!isSentTo(cookie.path ?? "/", path)) continue;
    if (hasExpired(cookie)) pairs.delete(cookie.name);
    else pairs.set(cookie.name, cookie.value);
  }
  return headerOf(pairs);
}

/** The start of the names of cookies that carry flash messages, and so say nothing about the user. */
export const FLASH_PREFIX = "pagewire-flash-";

/** The names whose values differ between two `Cookie` headers. */
export function changedNames(before: string, after: string): string[] {
  if (before === after) return [];
  const [first, second] = [pairsOf(before), pairsOf(after)];
  return [...new Set([...first.keys(), ...second.keys()])].filter(
    (name) =>
      first.get(name) !== second.get(name) && !name.startsWith(FLASH_PREFIX) && !name.startsWith(EXPIRY_COOKIE_PREFIX),
  );
}

/** A cookie with no path is for the folder of the request that sets it, and that may be a token's request, not the page's. */
export function withDefaultPath(setCookie: string, pathname: string): string {
  if (parseSetCookie(setCookie, asItIs).path?.startsWith("/")) return setCookie;
  return `${setCookie}; Path=${pathname.slice(0, pathname.lastIndexOf("/")).split(";")[0] || "/"}`;
}

/** A random value that scripts can read. When it changes, each tab knows that its socket has outdated cookies. */
export function newVersionCookie(url: URL, base: string): string {
  const secure = url.protocol === "https:";
  return serialize(VERSION_COOKIE, randomId().slice(0, 8), { path: base, sameSite: "lax", secure });
}
