import { isFixed, type Key, VNode } from "../elements/node.ts";
import { hash } from "../hash.ts";
import { describe, type MountedList, ownerOf } from "./nodes.ts";
import type { Tree } from "./tree.ts";

export function keyOf(child: unknown): Key | undefined {
  return child instanceof VNode ? child.id : undefined;
}

/** As in React, 1 and "1" are one key. */
export function sameKey(a: Key | undefined, b: Key | undefined): boolean {
  return a === b || (typeof a !== typeof b && a !== undefined && b !== undefined && String(a) === String(b));
}

/** One value for all keys that are the same. */
export function plainKey(key: Key | undefined): Key | undefined {
  if (typeof key === "number" || key === undefined) return key;
  const text = String(key);
  return text.charCodeAt(0) <= NINE && String(Number(text)) === text ? Number(text) : text;
}

const NINE = "9".charCodeAt(0);

export function isKeyedByIndex(children: unknown[]): boolean {
  for (const child of children) if (child instanceof VNode) return child.byIndex === true;
  return false;
}

/**
 * An item's key as the browser knows it, by which it finds the item again in a rebuilt view. An item without a key goes
 * by its index, or by null if its place in the source identifies it.
 */
export function wireKey(list: MountedList, key: Key | undefined, index: number): number | null {
  if (key === undefined) return list.fixed ? null : index;
  return typeof key === "number" && key >>> 0 === key ? key : hash(String(key));
}

/** Warns of missing and repeated keys. Such lists still render correctly. */
export function checkKeys(children: unknown[], list: MountedList, tree: Tree): void {
  const seen = new Set<Key>();
  for (const child of children) {
    if (!(child instanceof VNode)) continue;
    const key = plainKey(child.id);
    if (key === undefined ? isFixed(children) : !seen.has(key)) {
      if (key !== undefined) seen.add(key);
      continue;
    }
    const place = child.source ?? describe(ownerOf(list));
    tree.host.warn(
      key === undefined
        ? `An item of a list has no key, at ${place}. Give each item a key that names it, such as its id.`
        : `The key ${JSON.stringify(String(key))} is repeated in a list, at ${place}. Give each item its own key.`,
    );
    return;
  }
}
