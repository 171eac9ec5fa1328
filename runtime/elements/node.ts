import type { Template } from "./template.ts";
import type { UnsafeHtml } from "./unsafe-html.ts";

/** Tells siblings apart across renders. */
export type Key = string | number | bigint;

/** Anything that a component may return or an element may hold. */
export type Child = VNode | UnsafeHtml | Plain | Iterable<Child> | ReactType<"node">;

type Plain = string | number | bigint | boolean | null | undefined;

/** React's types, which `pagewire/react` fills in. */
// biome-ignore lint/suspicious/noEmptyInterface: it is added to
export interface ReactTypes {}

export type ReactType<Name> = Name extends keyof ReactTypes ? ReactTypes[Name] : never;

/** What React's types say that a component returns, with no need for them to be installed. */
export type ReactOutput =
  { type: unknown; props: unknown; key: string | null } | Plain | Iterable<unknown> | Promise<unknown>;

/** A function from props to what the page shows. */
export type Component<Props = object> = (props: Props) => Child;

export type Props = Record<string, unknown>;

/** What a JSX expression evaluates to: a template and the values in its holes, or a component and its props. */
export class VNode {
  /** `file:line` of the JSX, in development only. */
  declare source?: string;
  /** Its key is made of its index. The compiler can tell. */
  declare byIndex?: true;
  declare readonly of: Template | Component<never>;
  declare readonly given: unknown[] | Props;
  declare readonly id: Key | undefined;
  /** If a component has rendered it and let go of its props: the number of that tree, and of that render in it. Otherwise 0. */
  declare renderedIn: number;
  declare renderedAt: number;

  constructor(of: Template | Component<never>, given: unknown[] | Props, key: Key | undefined) {
    this.of = of;
    this.given = given;
    this.id = key;
    this.renderedIn = 0;
    this.renderedAt = 0;
  }

  // What React's types and libraries look for in an element. `pagewire({ react: true })` gives them React's meaning.

  get type(): string | ((props: unknown) => null) {
    return this.of as never;
  }

  get props(): unknown[] | Props {
    return this.given;
  }

  get key(): string | null {
    return this.id === undefined ? null : String(this.id);
  }
}

export interface ElementNode extends VNode {
  readonly of: Template;
  readonly given: unknown[];
}

export interface ComponentNode extends VNode {
  readonly of: Component<never>;
  readonly given: Props;
}

export function isElementNode(node: VNode): node is ElementNode {
  return typeof node.of !== "function";
}

export function isComponentNode(node: VNode): node is ComponentNode {
  return typeof node.of === "function";
}

export function hasTemplate(node: VNode, template: Template): node is ElementNode {
  return node.of === template;
}

export function hasType(node: VNode, type: Component<never>): node is ComponentNode {
  return node.of === type;
}

/** Groups children without adding an element. `<>…</>` is the same, without a key. */
export function Fragment(props: { children?: Child }): Child {
  return props.children;
}

const FIXED = Symbol("fixed");

/** A node with a key that is in no list has been put in one of its own. */
export const LONE = "lone";

export type Fixed = boolean | typeof LONE;

/** Marks children written side by side in the source: their positions identify them, so they need no keys. */
export function fixed<Children extends unknown[]>(children: Children, kind: Fixed = true): Children {
  (children as { [FIXED]?: Fixed })[FIXED] = kind;
  return children;
}

export function isFixed(children: unknown[]): Fixed {
  return (children as { [FIXED]?: Fixed })[FIXED] ?? false;
}
