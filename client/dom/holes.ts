import {
  LISTENER_PREFIX,
  type Listener,
  type ListenerOptions,
  PROPERTY_PREFIX,
  ROOT_HOLE,
} from "../../runtime/protocol.ts";
import { expected } from "./nodes.ts";

/** A place in the page that the server can change. */
export type Hole = ChildHole | NamedHole;

/** A place for content, or an item of a list. */
export interface ChildHole {
  id: number;
  parent?: ChildHole;
  name?: undefined;
  /** Set only if the hole is the element's whole content. */
  element?: Element;
  /** Any other lies between two comments. A list item that is one element has that as its start and its end. */
  start?: Node;
  end?: Node;
  /** The holes and list items in this one. */
  children?: Set<Hole>;
  key?: number | null;
}

/** One attribute, property, listener or spread of an element. */
export interface NamedHole {
  id: number;
  parent?: ChildHole;
  name: string;
  element: Element;
  /** What the server last sent. */
  value?: unknown;
  /** One entry of a spread, whose id it shares. */
  inSpread?: boolean;
}

export interface ListenerHole extends NamedHole {
  value?: Listener | null;
}

export const holes = new Map<number, Hole>();

/** The next id to give out, in step with the server. */
export const ids = { next: ROOT_HOLE + 1 };

/** Registered, since the reload of a later version looks for it. */
export const NAMED: unique symbol = Symbol.for("pagewire");

/** An element has its listeners, properties and spread entries by name. */
export type WithHoles = Node & { [NAMED]?: Record<string, NamedHole> };

export function namedHole(node: WithHoles, name: `@${string}`): ListenerHole | undefined;
export function namedHole(node: WithHoles, name: string): NamedHole | undefined;
export function namedHole(node: WithHoles, name: string): NamedHole | undefined {
  return node[NAMED]?.[name];
}

export function namedHoles(node: WithHoles | undefined): NamedHole[] {
  return Object.values(node?.[NAMED] ?? {});
}

export function isChildHole(hole: Hole): hole is ChildHole {
  return !hole.name;
}

export function isListener(hole: NamedHole): hole is ListenerHole {
  return hole.name[0] === LISTENER_PREFIX;
}

export function isProperty({ name }: Hole): boolean {
  return name?.[0] === PROPERTY_PREFIX;
}

/** The two listeners that are numbers have no options. */
export function optionsOf(listener: ListenerHole | undefined): ListenerOptions {
  return Object(listener?.value);
}

/** Throws if the page has no such hole. */
export function childHoleById(id: number): ChildHole {
  const hole = expected(holes.get(id));
  return expected(isChildHole(hole) ? hole : undefined);
}

/** Throws if the page has no such hole. */
export function namedHoleById(id: number): NamedHole {
  const hole = expected(holes.get(id));
  return expected(isChildHole(hole) ? undefined : hole);
}

function register<Kind extends Hole>(hole: Kind): Kind {
  const { parent } = hole;
  holes.set(hole.id, hole);
  if (parent) {
    parent.children ??= new Set();
    parent.children.add(hole);
  }
  return hole;
}

export function addChildHole(id: number, parent?: ChildHole, element?: Element): ChildHole {
  return register({ id, parent, element, name: undefined });
}

export function addNamedHole(id: number, parent: ChildHole, element: Element, name: string): NamedHole {
  return register({ id, parent, element, name });
}

export function forgetChildren(hole: ChildHole): void {
  hole.children?.forEach(forget);
  hole.children = undefined;
}

export function forget(hole: Hole): void {
  holes.delete(hole.id);
  if (isChildHole(hole)) forgetChildren(hole);
}

/** The element that a hole is on or in. Throws if something has taken it out. */
export function elementOf(hole: Hole): Element {
  return expected(hole.element ?? (isChildHole(hole) ? hole.start?.parentElement : undefined));
}

/** The siblings from `start` to `end`. Throws if something has parted the two. */
export function nodesOf({ start, end }: ChildHole): Node[] {
  const nodes = [expected(start)];
  for (let node = nodes[0]; node !== end; nodes.push(node)) node = expected(node.nextSibling);
  return nodes;
}
