import { isPlainObject } from "../../foundation/plain-object.ts";

/** State may hold a circle. */
const MAX_DEPTH = 8;

/**
 * Does to `value` what turned `from` into `to`. So typing into `{ text, saving }` does not confirm `saving`, and a handler that takes
 * its id out of a list does not confirm another's. With `isRelative`, a number is a count, as in `setPending((count) => count - 1)`.
 * The app's updater is not called again for this, since it may have effects.
 */
export function rebase(value: unknown, from: unknown, to: unknown, isRelative: boolean, depth = 0): unknown {
  if (Object.is(from, to)) return value;
  if (Object.is(value, from) || depth > MAX_DEPTH) return to;
  const part = (...versions: [unknown, unknown, unknown]): unknown => rebase(...versions, false, depth + 1);
  if (typeof value === "number" && typeof from === "number" && typeof to === "number")
    return isRelative ? value + (to - from) : to;
  if (Array.isArray(value) && Array.isArray(from) && Array.isArray(to)) {
    const keepsPlaces = value.length === from.length && from.length === to.length && !isReordered(from, to);
    return keepsPlaces ? to.map((item, at) => part(value[at], from[at], item)) : rebaseItems(value, from, to);
  }
  if (value instanceof Set && from instanceof Set && to instanceof Set)
    return new Set(rebaseItems([...value], [...from], [...to]));
  if (value instanceof Map && from instanceof Map && to instanceof Map)
    return new Map(rebaseEntries(value, from, to, part));
  if (!isPlainObject(value) || !isPlainObject(from) || !isPlainObject(to)) return to;
  const [own, before, after] = [value, from, to].map((object) => new Map(Object.entries(object)));
  return Object.fromEntries(rebaseEntries(own, before, after, part));
}

function isReordered(from: unknown[], to: unknown[]): boolean {
  const old = new Set(from);
  return to.some((item, at) => item !== from[at] && old.has(item));
}

/** What the write has left alone is in the result only if `value` has it. */
function rebaseItems<Item>(value: Item[], from: Item[], to: Item[]): Item[] {
  const [own, before, after] = [value, from, to].map((items) => new Set(items));
  const items = to.filter((item) => own.has(item) || !before.has(item));
  for (const [at, item] of value.entries()) if (!before.has(item) && !after.has(item)) items.splice(at, 0, item);
  return items;
}

function rebaseEntries<Key>(
  value: Map<Key, unknown>,
  from: Map<Key, unknown>,
  to: Map<Key, unknown>,
  part: (value: unknown, from: unknown, to: unknown) => unknown,
): [Key, unknown][] {
  const keys = [...new Set([...value.keys(), ...to.keys()])].filter((key) =>
    to.has(key) ? value.has(key) || !from.has(key) || to.get(key) !== from.get(key) : !from.has(key),
  );
  return keys.map((key) => [key, part(value.get(key), from.get(key), to.get(key))]);
}
