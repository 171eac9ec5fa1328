import type { ListenerOptions } from "../../runtime/protocol.ts";
import { LISTENER_PREFIX, PROPERTY_PREFIX, ROOT_HOLE } from "../../runtime/protocol.ts";

/** A place in the page that the server can change: a slot, or one attribute, property or listener of an element. */
export interface Hole {
  id: number;
  /** For a slot, set only if the slot is the element's whole content. */
  element?: Element;
  /** Other slots lie between two comments. A list item that is one element has that as its start and its end. */
  start?: Node;
  end?: Node;
  /** The slot that this hole is in. */
  parent?: Hole;
  /** The holes and list items in this slot. */
  children?: Set<Hole>;
  key?: number | null;
  name?: string;
  /** What the server last sent. */
  value?: unknown;
  /** One entry of a spread, whose id it shares. */
  inSpread?: boolean;
}

export const holes = new Map<number, Hole>();

/** The next id to give out, in step with the server. */
export const ids = { next: ROOT_HOLE + 1 };

/** Registered, since the reload of a later version looks for it. */
export const NAMED: unique symbol = Symbol.for("pagewire");

/** An element with its listeners, properties and spread entries by name. */
export type Bound = Element & { [NAMED]?: Record<string, Hole> };

export function namedHole(node: unknown, name: string): Hole | undefined {
  return (node as Bound)[NAMED]?.[name];
}

export function isListener({ name }: Hole): boolean {
  return name?.[0] === LISTENER_PREFIX;
}

export function isProperty({ name }: Hole): boolean {
  return name?.[0] === PROPERTY_PREFIX;
}

/** A listener's options. The two listeners that are numbers have none of them. */
export function optionsOf(listener: Hole): ListenerOptions {
  return listener.value as ListenerOptions;
}

/** An element's listeners, properties and spread entries. */
export function namedHoles(element: Element | undefined): Hole[] {
  return Object.values((element as Bound | undefined)?.[NAMED] ?? {});
}

export function addHole(id: number, parent?: Hole, element?: Element, name?: string): Hole {
  const hole: Hole = { id, parent, element, name };
  holes.set(id, hole);
  if (parent) {
    parent.children ??= new Set();
    parent.children.add(hole);
  }
  return hole;
}

export function forgetChildren(slot: Hole): void {
  slot.children?.forEach(forget);
  slot.children = undefined;
}

export function forget(hole: Hole): void {
  holes.delete(hole.id);
  forgetChildren(hole);
}

/** The siblings from `start` to `end`. Throws if something has parted the two. */
export function nodesOf({ start, end }: Hole): Node[] {
  const nodes = [start as Node];
  for (let node = start as Node; node !== end; nodes.push(node)) node = node.nextSibling as Node;
  return nodes;
}
