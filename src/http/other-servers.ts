import { INTERNAL_PATH } from "../../runtime/protocol.ts";
import { type Answer, NO_STORE, textAnswer } from "../routing/answer.ts";
import type { Incoming } from "../routing/context.ts";

/** Chromium and Firefox follow 20 redirects. */
const MAX_HOPS = 18;

/** A script, stylesheet or other file of some build: in the folder of a client's version, or among the hashed assets. */
export function isBuiltFile(path: string): boolean {
  return path.startsWith(INTERNAL_PATH, 1) && /^(?:assets|[\da-f]{10})\/./.test(path.slice(1 + INTERNAL_PATH.length));
}

/**
 * For what this server lacks and another may have, as a file of the other release during a rolling deploy. A balancer picks a
 * server for each request, so the browser is sent back to ask again, until it has tried often enough for a 404 to be true.
 */
export function askAnotherServer({ method, url }: Incoming): Answer {
  const query = new URLSearchParams(url.search);
  const hops = Number(query.get("hops"));
  if ((method !== "GET" && method !== "HEAD") || !(hops >= 0 && hops < MAX_HOPS))
    return textAnswer(404, "Not Found", NO_STORE);
  query.set("hops", String(hops + 1));
  // A balancer of connections, not of requests, picks again only for a new connection.
  return {
    status: 307,
    headers: { location: `${url.pathname}?${query}`, connection: "close", ...NO_STORE },
    body: null,
  };
}
