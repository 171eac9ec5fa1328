import type { Attributes } from "../elements/attributes.ts";
import type { ComponentNode, ElementNode } from "../elements/node.ts";
import { type Component, type Fixed, Fragment, type Key, type Props } from "../elements/node.ts";
import type { Template } from "../elements/template.ts";
import type { Hook, Source } from "./hook-types.ts";
import type { Tree } from "./tree.ts";

export const TEXT = 0;
export const ELEMENT = 1;
export const COMPONENT = 2;
export const ITEMS = 3;
export const MARKUP = 4;

/**
 * A node of the tree that the browser shows. Each fills a hole: one of a template's, or an item of a list. A component
 * shares its hole with what it rendered. Ids are 0 until the node has been written out.
 */
export type Mounted = MountedText | MountedElement | MountedComponent | MountedList | MountedMarkup;

interface Position {
  holeId: number;
  readonly key: Key | undefined;
  readonly parent: Mounted | undefined;
}

export interface MountedText extends Position {
  readonly kind: typeof TEXT;
  text: string | number;
}

export interface MountedMarkup extends Position {
  readonly kind: typeof MARKUP;
  html: string;
  /** The browser has kept this source, so that the next may go as an edit of it. */
  isKept?: boolean;
}

export interface MountedList extends Position {
  readonly kind: typeof ITEMS;
  items: Mounted[];
  /** The items were written side by side in the source. */
  fixed: Fixed;
  /** Their keys are made of their indexes, and so say nothing of what they show. */
  byIndex: boolean;
  /** For a list that goes by index: the tree's count of changes when its length last changed. */
  resizedAt?: number;
  /** Only the kind of child that made it can update it. */
  readonly selfDiffing?: true;
  /** Where `items` is made on demand, its length. */
  readonly size?: number;
}

// A long list has thousands of the next two, so each field counts. Those that are `declare`d are set only where needed.

export class MountedElement implements Position {
  declare holeId: number;
  declare readonly key: Key | undefined;
  declare readonly parent: Mounted | undefined;
  declare readonly template: Template;
  /**
   * Its own copy, changed in place, so that nothing of a later render has to outlive that render. A child is its text, or else
   * its node.
   */
  declare values: unknown[];
  /** The id of the first hole; the others follow it. */
  declare base: number;
  /** In a row: what its handlers add to the checkpoint. */
  declare digests: number | number[];
  declare source?: string;

  constructor(node: ElementNode, values: unknown[], parent: Mounted | undefined) {
    this.holeId = 0;
    this.key = node.id;
    this.parent = parent;
    this.template = node.of;
    this.values = values;
    this.base = 0;
    this.digests = 0;
    if (node.source) this.source = node.source;
  }

  get kind(): typeof ELEMENT {
    return ELEMENT;
  }

  /** For a hole that is a spread. */
  attributesAt(hole: number): Attributes {
    return this.values[hole] as Attributes;
  }

  /** The node in a child's hole. Text has none. */
  childAt(hole: number): Mounted | undefined {
    const value = this.values[hole];
    return typeof value === "object" && value !== null ? (value as Mounted) : undefined;
  }
}

/** What a component shows until its first render has been mounted. */
const NOTHING: MountedText = { kind: TEXT, holeId: 0, key: undefined, parent: undefined, text: "" };

const HOLDS_STATE = 1;
const RENDERED = 2;
const DIRTY = 4;
const DISPOSED = 8;
const HAS_ASKED = 16;
const READS_OUTSIDE = 32;
const ONE_RENDER = 64;
const SMALL_INTEGER = 2 ** 30 - 1;

export class MountedComponent implements Position {
  declare holeId: number;
  declare readonly key: Key | undefined;
  declare readonly parent: Mounted | undefined;
  declare readonly tree: Tree;
  declare readonly type: Component<never>;
  declare props: Props;
  declare child: Mounted;
  declare hooks: Hook[] | undefined;
  declare sources?: Source[];
  /** What `use` was given in a render that had to wait. The same render is repeated with those, and not with new ones. */
  declare promises?: PromiseLike<unknown>[];
  declare source?: string;
  declare private flags: number;

  constructor(node: ComponentNode, parent: Mounted | undefined, tree: Tree) {
    this.holeId = 0;
    this.key = node.id;
    this.parent = parent;
    this.tree = tree;
    this.type = node.of;
    this.props = node.given;
    this.child = NOTHING;
    this.hooks = undefined;
    this.flags = 0;
    if (node.source) this.source = node.source;
  }

  get kind(): typeof COMPONENT {
    return COMPONENT;
  }

  get depth(): number {
    return (ownerOf(this.parent)?.depth ?? 0) + 1;
  }

  /** It, or a component that is or was below it, has state to save. */
  get holdsState(): boolean {
    return (this.flags & HOLDS_STATE) !== 0;
  }

  set holdsState(on: boolean) {
    this.setFlag(HOLDS_STATE, on);
  }

  /** It has rendered to the end once, so its list of hooks is complete. */
  get rendered(): boolean {
    return (this.flags & RENDERED) !== 0;
  }

  set rendered(on: boolean) {
    this.setFlag(RENDERED, on);
  }

  get dirty(): boolean {
    return (this.flags & DIRTY) !== 0;
  }

  set dirty(on: boolean) {
    this.setFlag(DIRTY, on);
  }

  get disposed(): boolean {
    return (this.flags & DISPOSED) !== 0;
  }

  set disposed(on: boolean) {
    this.setFlag(DISPOSED, on);
  }

  /** It, or a component below it, has read what its props do not tell the changes of, so `memo: true` does not skip it. */
  get readsOutside(): boolean {
    return (this.flags & READS_OUTSIDE) !== 0;
  }

  set readsOutside(on: boolean) {
    this.setFlag(READS_OUTSIDE, on);
  }

  /** Nothing but its parent's render can make it render. */
  get isPassive(): boolean {
    return (this.flags & (RENDERED | HAS_ASKED)) === RENDERED;
  }

  /** Something has got hold of it while it rendered, such as a hook, or it has thrown. */
  noteAsked(): void {
    this.flags |= HAS_ASKED;
  }

  /** Changes whenever it renders again. */
  get renders(): number {
    return this.flags >> 6;
  }

  startRender(): void {
    this.flags = ((this.flags & ~DIRTY) + ONE_RENDER) & SMALL_INTEGER;
  }

  private setFlag(flag: number, on: boolean): void {
    this.flags = on ? this.flags | flag : this.flags & ~flag;
  }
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
  const source = (component && "source" in component.child && component.child.source) || component?.source;
  return source ? `<${nameOf(component)}> (${source})` : `<${nameOf(component)}>`;
}

/** Visits a node and all below it, in document order. Where `visit` returns false, what is below is left out. */
export function walk(node: Mounted | undefined, visit: (node: Mounted) => unknown): void {
  if (!node || visit(node) === false) return;
  if (node.kind === COMPONENT) walk(node.child, visit);
  else if (node.kind === ITEMS) for (const item of node.items) walk(item, visit);
  else if (node.kind === ELEMENT) for (const hole of node.template.childHoles) walk(node.childAt(hole), visit);
}

export function isText(value: unknown): value is string | number | bigint | boolean | symbol | null | undefined {
  return typeof value !== "object" ? typeof value !== "function" : value === null;
}

/** How a value in a child position reads. Integers stay numbers, which are smaller on the wire. */
export function textOf(value: unknown): string | number {
  if (typeof value === "string") return value;
  if (typeof value === "number") return (value | 0) === value ? value | 0 : String(value);
  return typeof value === "bigint" ? String(value) : "";
}
