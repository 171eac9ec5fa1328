import { parseCookie, parseSetCookie } from "cookie";
import { packVisitor, unpackVisitor, type Visitor } from "./visitor.ts";

const asItIs = { decode: (value: string): string => value };

/** A cookie with no path is for the folder of the request that sets it, and that will be the ticket's, not the page's. */
export function withDefaultPath(setCookie: string, { pathname }: URL): string {
  if (parseSetCookie(setCookie, asItIs).path?.startsWith("/")) return setCookie;
  return `${setCookie}; Path=${pathname.slice(0, pathname.lastIndexOf("/")).split(";")[0] || "/"}`;
}

/** The visitor as a new socket would find it, once the browser has stored these cookies. */
export function withCookies(visitor: Visitor, setCookies: string[], base: string): Visitor {
  const [clientAddress, entries] = unpackVisitor(visitor);
  const headers = new Map(entries);
  const jar = new Map(Object.entries(parseCookie(headers.get("cookie") ?? "", asItIs)));
  for (const setCookie of setCookies) {
    const { name, value, path = "/", maxAge, expires } = parseSetCookie(setCookie, asItIs);
    if (!base.startsWith(path.replace(/\/?$/, "/"))) continue;
    const expired = maxAge === undefined ? expires && expires.getTime() <= Date.now() : maxAge <= 0;
    if (expired) jar.delete(name);
    else jar.set(name, value);
  }
  if (jar.size) headers.set("cookie", Array.from(jar, ([name, value]) => `${name}=${value}`).join("; "));
  else headers.delete("cookie");
  return packVisitor(clientAddress, [...headers]);
}
