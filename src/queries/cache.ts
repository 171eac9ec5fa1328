import { firstOf } from "./keys.ts";

export interface CacheEntry {
  readonly name: string;
  readonly key: string;
  /** Tells apart queries of one name, as before and after a hot reload. */
  readonly definition: unknown;
  /** Resolves once a read that began after this call has ended. Reads of one `group` take turns with those of others. */
  readAgain(group: unknown): Promise<void>;
}

/** The results that are in use in this process, by the query's name, then by the first argument, then by all. */
const names = new Map<string, Map<string, Map<string, CacheEntry[]>>>();

export function findCached(name: string, definition: unknown, key: string): CacheEntry | undefined {
  return names
    .get(name)
    ?.get(firstOf(key))
    ?.get(key)
    ?.find((result) => result.definition === definition);
}

export function addToCache(result: CacheEntry): void {
  const { name, key } = result;
  const firsts = names.get(name) ?? new Map<string, Map<string, CacheEntry[]>>();
  const keys = firsts.get(firstOf(key)) ?? new Map<string, CacheEntry[]>();
  names.set(name, firsts.set(firstOf(key), keys.set(key, [...(keys.get(key) ?? []), result])));
}

export function removeFromCache(result: CacheEntry): void {
  const { name, key } = result;
  const firsts = names.get(name);
  const keys = firsts?.get(firstOf(key));
  const others = keys?.get(key)?.filter((other) => other !== result) ?? [];
  if (others.length) keys?.set(key, others);
  else keys?.delete(key);
  if (!keys?.size) firsts?.delete(firstOf(key));
  if (!firsts?.size) names.delete(name);
}

/**
 * Those whose arguments start with these. With no name, those of all queries. The first argument is often a tenant's id, so
 * the list has one result for each before it has a second.
 */
export function matching(name?: string, start = ""): CacheEntry[] {
  const queries = name === undefined ? [...names.values()] : [names.get(name)];
  const groups = queries.flatMap((firsts) =>
    start ? (firsts?.get(firstOf(start)) ?? []) : [...(firsts?.values() ?? [])],
  );
  return groups
    .flatMap((keys) => [...keys.values()].flat().map((result, rank) => ({ result, rank })))
    .filter(({ result }) => result.key.startsWith(start))
    .sort((a, b) => a.rank - b.rank)
    .map(({ result }) => result);
}
