import type { Attributes } from "../../../runtime/elements/attributes.ts";
import { LISTENER, SPREAD } from "../../../runtime/elements/template.ts";
import { LISTENER_PREFIX } from "../../../runtime/protocol.ts";
import { ITEMS, type Mounted, type MountedElement, type MountedList } from "../../../runtime/tree/nodes.ts";

/** One event prop of one tag. A spread's hole may have several. */
export interface Listener {
  readonly element: MountedElement;
  readonly hole: number;
  readonly name: string;
}

/** As the browser and the checkpoint name it. */
export function keyOfListener({ element, hole, name }: Listener): string {
  return element.base + hole + name;
}

export function isSameListener(a: Listener, b: Listener): boolean {
  return a.element === b.element && a.hole === b.hole && a.name === b.name;
}

/** A function, a bare closure, or nothing. */
export function handlerAt({ element, hole, name }: Listener): unknown {
  const value = element.values[hole];
  return element.template.kinds[hole] === SPREAD ? (value as Attributes)[name] : value;
}

export function listenersOf(element: MountedElement): Listener[] {
  return element.template.holes.flatMap(({ kind, name }, hole) => {
    if (kind !== SPREAD) return kind < LISTENER ? [] : [{ element, hole, name }];
    const names = Object.keys(element.attributesAt(hole)).filter((each) => each[0] === LISTENER_PREFIX);
    return names.map((each) => ({ element, hole, name: each }));
  });
}

export function hearsEdits(name: string): boolean {
  return name === "@input" || name === "@change" || name === "@blur";
}

/** The item of a list that a node is in. Children that are written side by side are no rows. */
export interface Row {
  readonly item: Mounted;
  readonly list: MountedList;
}

export function rowOf(node: Mounted, test?: (row: Row) => boolean): Row | undefined {
  for (let item = node, list = item.parent; list; item = list, list = list.parent)
    if (list.kind === ITEMS && !list.fixed && (!test || test({ item, list }))) return { item, list };
  return undefined;
}

/** The nearest row that has no key, or its index as key. */
export function rowByIndex(node: Mounted): Row | undefined {
  return rowOf(node, ({ item, list }) => list.byIndex || item.key === undefined);
}
