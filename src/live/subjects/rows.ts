import type { Attributes } from "../../../runtime/elements/generic-element.ts";
import { CHILD, SPREAD } from "../../../runtime/elements/template.ts";
import { hash } from "../../../runtime/hash.ts";
import type { Mounted, MountedList } from "../../../runtime/tree/nodes.ts";
import { ELEMENT, ITEMS, MARKUP, TEXT, walk } from "../../../runtime/tree/nodes.ts";
import { MAX_SHORT_LIST } from "../../../runtime/tree/row-props.ts";
import { words } from "../../../runtime/words.ts";
import { markOf, OTHER } from "./marks.ts";

/** The item of a list that an element is in. */
export interface Row {
  readonly item: Mounted;
  readonly list: MountedList;
}

export function isByPlace({ item, list }: Row): boolean {
  return list.byPlace || item.key === undefined;
}

/**
 * The row that says most about an element: the nearest that goes by its place or is in a long list, and failing that the
 * nearest of all. A lone keyed node, such as the page itself, is no row.
 */
export function rowOf(element: Mounted): Row | undefined {
  let nearest: Row | undefined;
  for (let item = element, list = item.parent; list; item = list, list = list.parent) {
    if (list.kind !== ITEMS || list.fixed) continue;
    const row = { item, list };
    if (isByPlace(row) || isLong(list)) return row;
    nearest ??= row;
  }
  return nearest;
}

export function isInLongKeyedRow(node: Mounted): boolean {
  const row = rowOf(node);
  return !!row && (isByPlace(row) ? isInLongKeyedRow(row.list) : isLong(row.list));
}

export function isLong(list: MountedList): boolean {
  return (list.size ?? list.items.length) > MAX_SHORT_LIST;
}

/** The attributes that show a user which record a row is, where `class` or `checked` show its condition. */
const TELLING = words(".value value src href alt title aria-label");

/** A hash of the text, fields, pictures and links that a row has in its holes. */
function lookOf(item: Mounted): number {
  let look = 1;
  const add = (value: unknown): void => {
    if (typeof value === "string" ? value : typeof value === "number")
      look = hash(`${markOf(OTHER, String(value))}`, look);
  };
  walk(item, (node) => {
    if (node.kind === TEXT) add(node.text);
    else if (node.kind === MARKUP) add(node.html);
    else if (node.kind === ELEMENT) {
      node.template.holes.forEach(({ kind, name }, index) => {
        const value = node.values[index];
        if (kind === SPREAD) for (const telling of TELLING) add((value as Attributes)[telling]);
        else if (kind === CHILD || TELLING.has(name)) add(value);
      });
    }
  });
  return (look >>> 2) | 1;
}

/** The looks of rows at one moment. A row may have many listeners. */
export class Looks {
  private known: Map<Mounted, number> | undefined;

  of(item: Mounted): number {
    this.known ??= new Map();
    const look = this.known.get(item) ?? lookOf(item);
    this.known.set(item, look);
    return look;
  }
}
