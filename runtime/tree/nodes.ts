import type { Attributes } from "../elements/attributes.ts";
import type { Inputs } from "../elements/deferred.ts";
import { type Component, type Fixed, Fragment, type Key, type Props } from "../elements/node.ts";
import { isHandlerIn, SPREAD, type Template } from "../elements/template.ts";
import { LISTENER_PREFIX } from "../protocol.ts";
import type { Hook, Source } from "./hook-types.ts";
import type { Tree } from "./tree.ts";

export const TEXT = 0;
export const ELEMENT = 1;
export const COMPONENT = 2;
export const ITEMS = 3;
export const MARKUP = 4;
export const FOLD = 5;

/**
 * A node of the tree that the browser shows. Each fills a hole: one of a template's, or an item of a list. A component
 * shares its hole with what it rendered. Ids are 0 until the node has been written out.
 */
export type Mounted = MountedText | MountedElement | MountedComponent | MountedList | MountedMarkup | MountedFold;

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

/** Visits one listener: its function or bare closure, the id of its hole, and its name. */
export type HandlerVisitor = (handler: unknown, id: number, name: string) => void;

/**
 * Stands for the nodes of a row, or of a part of one, in which no component has hooks. It has the ids that those nodes would have, and
 * writes the same patches and HTML. See runtime/fold/.
 */
export interface MountedFold extends Position {
  readonly kind: typeof FOLD;
  /** Its first id. The others follow it. */
  readonly base: number;
  values: unknown[];
  readonly isMounted: boolean;
  /** As a component's `shown`, for the first of its components. */
  firstRender: number;
  /** What its handlers add to the checkpoint, in the order of `visitHandlers`. */
  digests: number | number[];
  /** The same object for all folds that differ in their values alone. */
  readonly shape: object;
  /** Nodes to look at and throw away. They are no part of the tree, and their handlers are not to be called. */
  copy(): Mounted;
  /** Puts the nodes that it stands for in its place, for good. */
  unfold(): Mounted;
  /** As `update` in the diff. */
  update(child: unknown, tree: Tree): Mounted;
  unmount(tree: Tree): void;
  visitHandlers(visit: HandlerVisitor): void;
}

// A long list has thousands of the next two, so each field counts. Those that are `declare`d are set only where needed.

/** The values of an element with listeners that has left the tree. */
export const GONE: unknown[] = [];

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
  /** In a row: what each of its handlers adds to the checkpoint. */
  declare digests: number | number[];
  declare source?: string;

  constructor(template: Template, key: Key | undefined, values: unknown[], parent: Mounted | undefined) {
    this.holeId = 0;
    this.key = key;
    this.parent = parent;
    this.template = template;
    this.values = values;
    this.base = 0;
    this.digests = 0;
  }

  get kind(): typeof ELEMENT {
    return ELEMENT;
  }

  /** For a hole that is a spread. */
  attributesAt(hole: number): Attributes {
    return this.values[hole] as Attributes;
  }

  get isMounted(): boolean {
    return this.values !== GONE;
  }

  visitHandlers(visit: HandlerVisitor): void {
    const { kinds, holes } = this.template;
    for (let hole = 0; hole < kinds.length; hole++) {
      const value = this.values[hole];
      if (kinds[hole] === SPREAD) {
        const attributes = this.attributesAt(hole);
        for (const name in attributes) if (name[0] === LISTENER_PREFIX) visit(attributes[name], this.base + hole, name);
      } else if (isHandlerIn(kinds[hole], value)) visit(value, this.base + hole, holes[hole].name);
    }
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

export class MountedComponent implements Position {
  declare holeId: number;
  declare readonly key: Key | undefined;
  declare readonly parent: Mounted | undefined;
  declare readonly tree: Tree;
  declare type: Component<never>;
  declare props: Props;
  /** In a row, what stands for its props: the number of its last render, or under `memo: true` their inputs. Otherwise 0. */
  declare shown: number | Inputs;
  declare child: Mounted;
  declare hooks: Hook[] | undefined;
  declare sources?: Source[];
  /** What `use` was given in a render that had to wait. The same render is repeated with those, and not with new ones. */
  declare promises?: PromiseLike<unknown>[];
  declare source?: string;
  declare private flags: number;

  constructor(type: Component<never>, key: Key | undefined, props: Props, parent: Mounted | undefined, tree: Tree) {
    this.holeId = 0;
    this.key = key;
    this.parent = parent;
    this.tree = tree;
    this.type = type;
    this.props = props;
    this.shown = 0;
    this.child = NOTHING;
    this.hooks = undefined;
    this.flags = 0;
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
  else if (node.kind === FOLD) walk(node.copy(), visit);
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
