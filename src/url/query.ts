/** A list repeats its name. `null` and `undefined` leave the name out. */
export type Query = Record<string, string | number | boolean | readonly (string | number)[] | null | undefined>;

/** Sets the named parameters, each in the place that it had, and keeps the others. */
export function applyQuery(search: URLSearchParams, query: Query): void {
  for (const [name, value] of Object.entries(query)) {
    const items = value == null ? [] : [value].flat().map(String);
    if (items.length) search.set(name, items[0]);
    else search.delete(name);
    for (const item of items.slice(1)) search.append(name, item);
  }
}
