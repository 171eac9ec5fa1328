import { createHash } from "node:crypto";
import { parseSetCookie, serialize } from "cookie";
import { EXPIRY_COOKIE_PREFIX } from "../../runtime/protocol.ts";
import { FLASH_PREFIX, hasExpired, isSentTo, pairsOf } from "./cookie-header.ts";

/**
 * A view keeps the cookies that its socket came with, and no request says when one expires. So a cookie that scripts cannot
 * read gets an empty one beside it that they can, with the same lifetime. When that goes, the page sends its cookies again.
 */

export function expiryCookieName(name: string): string {
  return EXPIRY_COOKIE_PREFIX + createHash("sha256").update(name).digest("hex").slice(0, 8);
}

/** The `Set-Cookie` values that go with these, for a browser that has sent `header`. */
export function expiryCookies(setCookies: string[], header: string, base: string): string[] {
  return setCookies.flatMap((setCookie) => {
    const cookie = parseSetCookie(setCookie, { decode: (value) => value });
    const { name, path = "/", httpOnly, maxAge, expires, domain, secure, sameSite, partitioned } = cookie;
    if (!isSentTo(path, base) || name.startsWith(FLASH_PREFIX)) return [];
    const ownName = expiryCookieName(name);
    const scope = { path: base, domain, secure, sameSite, partitioned };
    try {
      if (httpOnly && (maxAge !== undefined || expires) && !hasExpired(cookie))
        return serialize(ownName, "1", { ...scope, maxAge, expires });
      return pairsOf(header).has(ownName) ? serialize(ownName, "", { ...scope, maxAge: 0 }) : [];
    } catch {
      // It has a domain that no browser takes either.
      return [];
    }
  });
}
