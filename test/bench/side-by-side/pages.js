// The pages that are measured, and how each kind of server opens one.
import { FIRST_HOLE, join, openMany } from "../clients.js";

let tables = 0;

/** Each page gets a table of its own to change. */
export const ownOrders = (query) => () => `/orders?${query}&table=${++tables}`;

export const SHARED_ORDERS = "/orders?rows=1000&table=page";

const FLOOR_PATHS = { "/counter": "/echo", "/chat": "/tokens", "/board": "/board" };

/** The first hole that takes typing. */
async function findField(page) {
  await page.next();
  let hole = FIRST_HOLE;
  while ((await page.event(hole, { value: "?" }, "@input")).frame.at(-1) !== "?") hole++;
  return hole;
}

const OPENERS = {
  floor: (server, path) => join.floor(server, FLOOR_PATHS[path]),
  liveview: (server, path) => join.liveview(server, server.name === "liveview-stream" ? `${path}-stream` : path),
  async pagewire(server, path) {
    const page = await join.pagewire(server, path);
    if (path === "/form") page.field = await findField(page);
    return page;
  },
};

/** `path` may be a function that gives each page its own. A page's `turn` counts the actions on it. */
export function openPages(server, path, count) {
  return openMany(count, async () => {
    const page = await OPENERS[server.kind](server, typeof path === "function" ? path() : path);
    return Object.assign(page, { turn: 0 });
  });
}
