import type { Incoming } from "../../routing/context.ts";

type Entries = [string, string][];

const NOT_KEPT = /^(?:sec-websocket-|content-|if-|(?:connection|upgrade|range|pragma|cache-control|accept-encoding)$)/;
const COMMON = /^(?:user-agent|accept|accept-language|host|origin|sec-.*)$/;

const MAX_SHARED = 1000;
const shared = new Map<string, string>();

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

  /** The `Cookie` header. */
  get cookies(): string {
    return this.read()[1].find(([name]) => name === "cookie")?.[1] ?? "";
  }

  set cookies(header: string) {
    const [clientAddress, entries] = this.read();
    const others = entries.filter(([name]) => name !== "cookie");
    this.write(clientAddress, header ? [...others, ["cookie", header]] : others);
  }

  private write(clientAddress: string, entries: Entries): void {
    const json = JSON.stringify(entries.filter(([name]) => COMMON.test(name)));
    if (shared.size >= MAX_SHARED) shared.clear();
    if (!shared.has(json)) shared.set(json, json);
    this.common = shared.get(json) as string;
    this.own = JSON.stringify([clientAddress, ...entries.filter(([name]) => !COMMON.test(name))]);
  }
}
