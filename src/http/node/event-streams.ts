import type { Hub } from "../../live/hub/hub.ts";
import type { Exchange } from "./exchange.ts";

/**
 * An event stream never ends by itself, and its client connects again, through the middleware. So it is simply ended on a
 * shutdown, a logout and a revalidation alike. Returns the function to call when it is over.
 */
export function watchEventStream(hub: Hub, exchange: Exchange, cookie: string | undefined): () => void {
  const session = hub.site.cookies.read(cookie);
  const { id } = session.state;
  const end = (): void => exchange.end();
  const stream = { session, leave: end, revalidate: end };
  const unwatch = hub.sessions.watch(id, (state) => (state.id === id ? session.adopt(state) : end()));
  hub.streams.add(stream);
  if (hub.closing) end();
  return () => {
    hub.streams.delete(stream);
    unwatch();
  };
}
