import { INTERNAL_PATH } from "../../runtime/protocol.ts";
import { randomId } from "../foundation/random-id.ts";
import { internalRoutes } from "../http/respond.ts";
import type { Hub } from "../live/hub/hub.ts";
import { textAnswer } from "../routing/answer.ts";

/** Takes a request's body as a file's bytes from `offset` on. False if it could not take them all. */
type Sink = (offset: number, chunks: AsyncIterable<Uint8Array>) => Promise<boolean>;

/** Below this, the extra round trips cost more than they save. */
export const MIN_POSTED_BYTES: number = 16 * 1024 * 1024;

const sinks = new Map<string, Sink>();

/**
 * An unguessable URL at which a large file's parts can be posted, since browsers send a request's body several times
 * faster than WebSocket frames. It works only if the request reaches this process; if not, the socket carries on.
 */
export function openPostUrl(hub: Pick<Hub, "name" | "site">, sink: Sink): { url: string; close(): void } {
  const key = randomId();
  sinks.set(key, sink);
  return {
    url: `${hub.site.manifest.base}${INTERNAL_PATH}upload-part/${key}?holder=${hub.name}`,
    close: () => sinks.delete(key),
  };
}

internalRoutes.set("upload-part", async (path, incoming) => {
  const sink = sinks.get(path.slice(path.lastIndexOf("/") + 1));
  const chunks = sink && incoming.method === "POST" && incoming.unlimitedBody?.();
  // A browser that breaks off is no fault of the server's.
  const taken = chunks && (await sink(Number(incoming.url.searchParams.get("offset")), chunks).catch(() => false));
  return taken ? textAnswer(200, "") : textAnswer(409, "This upload is not here.", { connection: "close" });
});
