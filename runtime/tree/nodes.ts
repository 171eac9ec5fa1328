import { type Component, type Fixed, Fragment, type Key, type Props, type VNode } from "../elements/node.ts";
import { FIXED_LISTENER, type Template } from "../elements/template.ts";
import type { Hook } from "../hooks/call-component.ts";
import type { Source } from "../hooks/sources.ts";
import type { Tree } from "./tree.ts";

export const TEXT = 0;
export const ELEMENT = 1;
export const COMPONENT = 2;
export const ITEMS = 3;
export const MARKUP = 4;

/**
 * A node of the tree that the browser shows. Each fills a slot: a template's hole or an item of a list. A component
 * shares its slot with what it rendered. Ids are 0 until the node has been written out.
 */
export type Mounted = MountedText | MountedElement | MountedComponent | MountedList | MountedMarkup;

interface Place {
  slot: number;
  readonly key: Key | undefined;
  readonly parent: Mounted | undefined;
}

export interface MountedText extends Place {
  readonly kind: typeof TEXT;
  text: string | number;
}

export interface MountedMarkup extends Place {
  readonly kind: typeof MARKUP;
  html: string;
  /** The browser has kept this source, so that the next may go as an edit of it. */
  isKept?: boolean;
}

export interface MountedList extends Place {
  readonly kind: typeof ITEMS;
  items: Mounted[];
  /** The items were written side by side in the source. */
  fixed: Fixed;
  /** Their keys are made of their indexes, and so say nothing of what they show. */
  byPlace: boolean;
  /** Only the kind of child that made it can update it. */
  readonly selfDiffing?: true;
  /** Where `items` is made on demand, its length. */
  readonly size?: number;
}

export interface MountedElement extends Place {
  readonly kind: typeof ELEMENT;
  readonly template: Template;
  /**
   * Its own copy, changed in place, so that nothing of a later render has to outlive that render. A child that has a node
   * is only {@link HAS_NODE} here. Values beyond the holes are what the compiler's lifted handlers read.
   */
  values: unknown[];
  /** By hole. Text in a hole has no node: its value is all there is to remember. */
  children: (Mounted | undefined)[] | undefined;
  /** The id of the first hole; the others follow it. */
  base: number;
  source?: string;
}

export interface MountedComponent extends Place {
  readonly kind: typeof COMPONENT;
  readonly tree: Tree;
  readonly type: Component<never>;
  readonly depth: number;
  props: Props;
  child: Mounted | undefined;
  hooks: Hook[] | undefined;
  /** A hash of the hooks that it calls, by which format 1 of a checkpoint finds its state. */
  signature: number;
  /** It, or a component that is or was below it, has state to save. */
  holdsState: boolean;
  /** How often it has rendered again. */
  renders: number;
  /** It has rendered to the end once, so its list of hooks is complete. */
  rendered: boolean;
  dirty: boolean;
  disposed: boolean;
  sources?: Source[];
  /** What `use` was given in a render that had to wait. The same render is repeated with those, and not with new ones. */
  promises?: PromiseLike<unknown>[];
  source?: string;
}

export const HAS_NODE: object = {};

/** What an event on a listener hole calls. */
export function handlerOf(element: MountedElement, hole: number): unknown {
  const { template, values } = element;
  const isLifted = template.kinds[hole] === FIXED_LISTENER && values.length > template.kinds.length;
  return isLifted ? (values[hole] as (values: unknown[]) => unknown)(values) : values[hole];
}

export function createComponent(node: VNode, parent: Mounted | undefined, tree: Tree): MountedComponent {
  const component: MountedComponent = {
    kind: COMPONENT,
    slot: 0,
    key: node.id,
    parent,
    tree,
    type: node.of as Component<never>,
    depth: depthBelow(parent),
    props: node.given as Props,
    child: undefined,
    hooks: undefined,
    signature: 0,
    holdsState: false,
    renders: 0,
    rendered: false,
    dirty: false,
    disposed: false,
  };
  if (node.source) component.source = node.source;
  return component;
}

export function depthBelow(parent: Mounted | undefined): number {
  return (ownerOf(parent)?.depth ?? 0) + 1;
}

/** The nearest component at or above a node. */
export function ownerOf(node: Mounted | undefined): MountedComponent | undefined {
  let at = node;
  while (at && at.kind !== COMPONENT) at = at.parent;
  return at;
}

export function nameOf(component: MountedComponent | undefined): string {
  // Bundlers add "$1" to a name that two modules use.
  return component?.type.name.replace(/\$\d+$/, "") || "Anonymous";
}

/** The component's name, and in development the place of the JSX that it returned or else was made by. */
export function describe(component: MountedComponent | undefined): string {
  if (component?.type === Fragment && ownerOf(component.parent)) return describe(ownerOf(component.parent));
  const source = (component?.child as { source?: string } | undefined)?.source ?? component?.source;
  return source ? `<${nameOf(component)}> (${source})` : `<${nameOf(component)}>`;
}

/** Visits a node and all below it, in document order. Where `visit` returns false, what is below is left out. */
export function walk(node: Mounted | undefined, visit: (node: Mounted) => unknown): void {
  if (!node || visit(node) === false) return;
  if (node.kind === COMPONENT) walk(node.child, visit);
  else if (node.kind === ITEMS) for (const item of node.items) walk(item, visit);
  else if (node.kind === ELEMENT && node.children) for (const child of node.children) walk(child, visit);
}

export function isText(value: unknown): boolean {
  return typeof value !== "object" ? typeof value !== "function" : value === null;
}

/** How a value in a child position reads. Integers stay numbers, which are smaller on the wire. */
export function textOf(value: unknown): string | number {
  if (typeof value === "string") return value;
  if (typeof value === "number") return (value | 0) === value ? value | 0 : String(value);
  return typeof value === "bigint" ? String(value) : "";
}
