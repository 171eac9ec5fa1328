import { parseCookie, parseSetCookie } from "cookie";
import type { Incoming } from "../../routing/context.ts";

type Entries = [string, string][];

const NOT_KEPT = /^(?:sec-websocket-|content-|if-|(?:connection|upgrade|range|pragma|cache-control|accept-encoding)$)/;
const COMMON = /^(?:user-agent|accept|accept-language|host|origin|sec-.*)$/;

const MAX_SHARED = 1000;
const shared = new Map<string, string>();

const asItIs = { decode: (value: string): string => value };

/**
 * A browser's address and headers, for the requests that its view makes later. They are JSON because text is far smaller
 * than objects and is seldom read, and in two parts because the longer one is the same for all users of one browser.
 */
export class Visitor {
  private common = "";
  private own = "";

  constructor(incoming: Incoming) {
    this.update(incoming);
  }

  /** The browser has made a newer request. */
  update({ headers, clientAddress }: Incoming): void {
    const kept = Object.entries(headers).filter(([name, value]) => value !== undefined && !NOT_KEPT.test(name));
    this.write(clientAddress, kept as Entries);
  }

  read(): [clientAddress: string, headers: Entries] {
    const [clientAddress, ...entries] = JSON.parse(this.own);
    return [clientAddress, [...JSON.parse(this.common), ...entries]];
  }

  /** Makes the headers what a new socket would have, once the browser has stored these cookies. */
  storeCookies(setCookies: string[], base: string): void {
    const [clientAddress, entries] = this.read();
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
    this.write(clientAddress, [...headers]);
  }

  private write(clientAddress: string, entries: Entries): void {
    const json = JSON.stringify(entries.filter(([name]) => COMMON.test(name)));
    if (shared.size >= MAX_SHARED) shared.clear();
    if (!shared.has(json)) shared.set(json, json);
    this.common = shared.get(json) as string;
    this.own = JSON.stringify([clientAddress, ...entries.filter(([name]) => !COMMON.test(name))]);
  }
}

/** A cookie with no path is for the folder of the request that sets it, and that will be the ticket's, not the page's. */
export function withDefaultPath(setCookie: string, { pathname }: URL): string {
  if (parseSetCookie(setCookie, asItIs).path?.startsWith("/")) return setCookie;
  return `${setCookie}; Path=${pathname.slice(0, pathname.lastIndexOf("/")).split(";")[0] || "/"}`;
}
