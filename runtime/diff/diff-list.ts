import { isFixed, type Key } from "../elements/node.ts";
import { MOVE, REMOVE } from "../protocol.ts";
import { checkKeys, isKeyedByIndex, keyOf, plainKey, sameKey } from "../tree/keys.ts";
import type { Mounted, MountedList } from "../tree/nodes.ts";
import type { Tree } from "../tree/tree.ts";
import { longestIncreasing } from "./longest-increasing.ts";
import { mountItem, unmount } from "./mount.ts";
import { fillHole, insertItems } from "./patch-content.ts";

const NEW = -1;

type UpdateItem = (item: Mounted, child: unknown, tree: Tree) => Mounted;

/** The keyed diff. An item without a key matches the old item without a key at the same index. */
export function updateList(list: MountedList, children: unknown[], tree: Tree, updateItem: UpdateItem): void {
  if (tree.host.dev) checkKeys(children, list, tree);
  list.fixed = isFixed(children);
  list.byIndex = isKeyedByIndex(children);
  if (children.length !== list.items.length && (list.byIndex || list.items[0]?.key === undefined))
    list.resizedAt = tree.changes;
  const outer = tree.isInRow;
  tree.isInRow ||= !list.fixed;
  updateItems(list, children, tree, updateItem);
  tree.isInRow = outer;
}

function updateItems(list: MountedList, children: unknown[], tree: Tree, updateItem: UpdateItem): void {
  const old = list.items;
  const shorter = Math.min(old.length, children.length);
  let start = 0;
  for (; start < shorter && sameKey(old[start].key, keyOf(children[start])); start++) {
    old[start] = updateItem(old[start], children[start], tree);
  }
  if (start === old.length && start === children.length) return;

  let oldEnd = old.length;
  let end = children.length;
  while (oldEnd > start && end > start && matches(old[oldEnd - 1], children[end - 1], oldEnd === end)) {
    oldEnd--;
    end--;
  }

  const kept = new Uint8Array(oldEnd - start);
  const sources = findSources(old, children, start, oldEnd, end, kept);
  const keepsAny = start > 0 || end < children.length || kept.includes(1);
  for (let index = start; index < oldEnd; index++) {
    if (kept[index - start]) continue;
    unmount(old[index], tree);
    if (keepsAny) tree.patch?.push(REMOVE, old[index].holeId);
  }

  const items: Mounted[] = new Array(children.length);
  for (let index = 0; index < start; index++) items[index] = old[index];
  for (let index = start; index < children.length; index++) {
    const source = index < end ? sources[index - start] : index - end + oldEnd;
    items[index] =
      source === NEW ? mountItem(children[index], list, tree) : updateItem(old[source], children[index], tree);
  }
  list.items = items;

  if (!keepsAny) fillHole(list.holeId, list, tree);
  else if (tree.patch) place(list, sources, start, tree, tree.patch);
}

function matches(item: Mounted, child: unknown, sameIndex: boolean): boolean {
  return sameKey(item.key, keyOf(child)) && (sameIndex || item.key !== undefined);
}

/** For each new child between the common ends, the index of the old item that it continues. Fills in `kept`. */
function findSources(
  old: Mounted[],
  children: unknown[],
  start: number,
  oldEnd: number,
  end: number,
  kept: Uint8Array,
): Int32Array {
  const sources = new Int32Array(end - start).fill(NEW);
  if (start === oldEnd || start === end || areAllHigher(old, children, start, oldEnd, end)) return sources;
  // Most items of a long list stay where they are, and need no place in the map.
  for (let index = start; index < end && index < oldEnd; index++) {
    if (old[index].key !== keyOf(children[index])) continue;
    sources[index - start] = index;
    kept[index - start] = 1;
  }
  const byKey = new Map<Key | undefined, number>();
  for (let index = oldEnd - 1; index >= start; index--)
    if (!kept[index - start]) byKey.set(plainKey(old[index].key), index);
  byKey.delete(undefined);
  for (let index = start; index < end; index++) {
    if (sources[index - start] !== NEW) continue;
    const source = byKey.get(plainKey(keyOf(children[index])));
    // The second use of a repeated key is a new item.
    if (source === undefined || kept[source - start]) continue;
    sources[index - start] = source;
    kept[source - start] = 1;
  }
  return sources;
}

/** Whether every new key is a number above every old one, as with the next page of a table. Then no map is needed. */
function areAllHigher(old: Mounted[], children: unknown[], start: number, oldEnd: number, end: number): boolean {
  let highest = Number.NEGATIVE_INFINITY;
  for (let index = start; index < oldEnd; index++) {
    const { key } = old[index];
    if (typeof key !== "number") return false;
    if (key > highest) highest = key;
  }
  for (let index = start; index < end; index++) {
    const key = keyOf(children[index]);
    if (typeof key !== "number" || !(key > highest)) return false;
  }
  return true;
}

/** Inserts and moves from the back, so that the item to go before is always in its final place. */
function place(list: MountedList, sources: Int32Array, start: number, tree: Tree, patch: unknown[]): void {
  const stays = longestIncreasing(sources);
  for (let at = sources.length - 1; at >= 0; at--) {
    if (stays[at]) continue;
    const end = start + at + 1;
    const before = list.items[end]?.holeId ?? 0;
    if (sources[at] !== NEW) {
      patch.push(MOVE, list.items[start + at].holeId, before);
      continue;
    }
    while (at > 0 && sources[at - 1] === NEW) at--;
    insertItems(list, list.items.slice(start + at, end), start + at, before, tree);
  }
}
