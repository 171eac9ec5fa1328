import { rest, scaled } from "./scale.js";

/**
 * What each page adds to a server's memory. Live memory is the heap and buffers after garbage collection. The first pages pay
 * for code and caches, and do not count. `open` gives as many new pages as it is asked for.
 */
export async function memoryPerPage(server, open, count, idleMs = 1500) {
  const warm = await open(scaled(Math.min(count, 1500)));
  await rest(idleMs);
  const before = await server.ask("memory");
  const pages = await open(scaled(count));
  await rest(idleMs);
  const after = await server.ask("memory");
  return {
    pages: [...warm, ...pages],
    live: (after.live - before.live) / count,
    rss: (after.rss - before.rss) / count,
  };
}
