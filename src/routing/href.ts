import { applyQuery, type Query } from "../url/query.ts";
import { Pattern } from "./pattern.ts";
import type { RouteTable } from "./table.ts";
import type { ParamsOf, RouteId } from "./types.ts";

export interface HrefOptions {
  query?: Query;
  hash?: string;
}

type Values<Route> = { [Name in keyof ParamsOf<Route>]: string | number };

type Arguments<Route> =
  object extends Values<Route>
    ? [params?: Values<Route>, options?: HrefOptions]
    : [params: Values<Route>, options?: HrefOptions];

let current: { table: RouteTable | undefined; base: string } = { table: undefined, base: "/" };

export function setHrefRoutes(table: RouteTable, base: string): void {
  current = { table, base };
}

const patterns = new Map<string, Pattern>();

/**
 * The URL of a route, by its pattern or its name, under the base path and with its parameters escaped.
 *
 * @example
 * href("/users/[id]", { id: 7 }, { query: { tab: "posts" } }); // "/users/7?tab=posts"
 */
export function href<Route extends RouteId>(route: Route, ...rest: Arguments<Route>): string;
export function href(
  route: string,
  params: Record<string, unknown> = {},
  { query = {}, hash }: HrefOptions = {},
): string {
  const search = new URLSearchParams();
  applyQuery(search, query);
  const path = current.base + patternOf(route).fill(params).slice(1);
  return path + (search.size ? `?${search}` : "") + (hash ? `#${encodeURIComponent(hash)}` : "");
}

function patternOf(route: string): Pattern {
  if (route[0] === "/") {
    // Patterns are written in the source, so there are few, unless someone builds them from data.
    if (patterns.size > 10_000) patterns.clear();
    const pattern = patterns.get(route) ?? new Pattern(route);
    patterns.set(route, pattern);
    return pattern;
  }
  const path = current.table?.named.get(route)?.path;
  if (path instanceof Pattern) return path;
  if (path) throw new TypeError(`The route "${route}" is a regular expression, from which no URL can be built.`);
  const names = [...(current.table?.named.keys() ?? [])].join(", ") || "none";
  throw new TypeError(`No route is named "${route}". A pattern starts with "/"; the names are: ${names}.`);
}
