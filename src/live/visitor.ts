import type { Incoming } from "../routing/context.ts";

/**
 * A browser's address and headers, for the requests that its view makes later. They are JSON because text is far smaller
 * than objects and is seldom read, and in two parts because the longer one is the same for all users of one browser.
 */
export type Visitor = readonly [common: string, own: string];

type Entries = [string, string][];

const NOT_KEPT = /^(?:sec-websocket-|content-|if-|(?:connection|upgrade|range|pragma|cache-control|accept-encoding)$)/;
const COMMON = /^(?:user-agent|accept|accept-language|host|origin|sec-.*)$/;

const MAX_SHARED = 1000;
const shared = new Map<string, string>();

export function packVisitor(clientAddress: string, entries: Entries): Visitor {
  const json = JSON.stringify(entries.filter(([name]) => COMMON.test(name)));
  if (shared.size >= MAX_SHARED) shared.clear();
  if (!shared.has(json)) shared.set(json, json);
  return [
    shared.get(json) as string,
    JSON.stringify([clientAddress, ...entries.filter(([name]) => !COMMON.test(name))]),
  ];
}

export function unpackVisitor([common, own]: Visitor): [clientAddress: string, entries: Entries] {
  const [clientAddress, ...entries] = JSON.parse(own);
  return [clientAddress, [...JSON.parse(common), ...entries]];
}

export function visitorOf({ headers, clientAddress }: Incoming): Visitor {
  const kept = Object.entries(headers).filter(([name, value]) => value !== undefined && !NOT_KEPT.test(name));
  return packVisitor(clientAddress, kept as Entries);
}
