import { errorFields } from "../foundation/error-fields.ts";
import { Pattern } from "./pattern.ts";
import type { Match, Route, RouteTable } from "./table.ts";
import { moduleOf } from "./types.ts";

/** One URL of a page. */
export interface PageUrl {
  /** Canonical, and without the base. */
  readonly path: string;
  readonly match: Match;
  /** What its entry says besides the parameters. */
  readonly details: object;
}

/** The URLs of a page: its one path, or what its `entries` lists. Undefined for a dynamic page without `entries`. */
export async function urlsOf(route: Route, table: RouteTable): Promise<PageUrl[] | undefined> {
  const { entries } = await moduleOf(route.file);
  if (!(route.path instanceof Pattern) || (route.path.names.length > route.path.optional.length && !entries))
    return undefined;
  const list =
    route.path.names.length && entries ? await (typeof entries === "function" ? entries() : undefined) : [{}];
  if (typeof list !== "object" || !list || !(Symbol.iterator in list || Symbol.asyncIterator in list)) {
    throw new TypeError(`${route.origin}: \`entries\` must be a function that gives a list of parameters.`);
  }
  const urls = new Map<string, PageUrl>();
  for await (const entry of list as Iterable<{ params?: unknown }>) {
    const { params, ...details } = typeof entry?.params === "object" ? entry : { params: entry };
    let path: string;
    try {
      path = route.path.fill({ ...(params as object) });
    } catch (cause) {
      throw new TypeError(`${route.origin} has the entry ${JSON.stringify(entry)}. ${errorFields(cause).message}`);
    }
    const match = await table.match(path, "GET");
    if (!match.route) throw new TypeError(`${route.origin} has an entry for ${path}, which its \`params\` refuse.`);
    // A more specific route may own the URL, as /posts/new does among /posts/[slug].
    if (match.route === route) urls.set(path, { path, match, details });
  }
  return [...urls.values()];
}
