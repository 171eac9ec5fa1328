import type { Mounted } from "../tree/nodes.ts";
import type { Tree } from "../tree/tree.ts";
import type { Template } from "./template.ts";

/** Tells siblings apart across renders. */
export type Key = string | number | bigint;

/** Anything that a component may return or an element may hold. */
export type Child = VNode | UnsafeHtml | string | number | bigint | boolean | null | undefined | Iterable<Child>;

/** A function from props to what the page shows. */
export type Component<Props = object> = (props: Props) => Child;

export type Props = Record<string, unknown>;

/** What a JSX expression evaluates to: a template and the values in its holes, or a component and its props. */
export class VNode {
  /** `file:line` of the JSX, in development only. */
  declare source?: string;
  /** Its key is made of its index. The compiler can tell. */
  declare byPlace?: true;
  declare readonly type: Template | Component<never>;
  declare readonly props: unknown[] | Props;
  declare readonly key: Key | undefined;

  constructor(type: Template | Component<never>, props: unknown[] | Props, key: Key | undefined) {
    this.type = type;
    this.props = props;
    this.key = key;
  }
}

/** A child that knows its own changes, and so mounts and patches itself. It is iterable for code that only reads it. */
export abstract class SelfDiffing implements Iterable<Child> {
  abstract [Symbol.iterator](): Iterator<Child>;
  abstract mount(parent: Mounted | undefined, tree: Tree): Mounted;
  /** False if the node is not of its making. */
  abstract update(node: Mounted, tree: Tree): boolean;
}

/** Markup that goes into the page unescaped. Made by {@link unsafeHtml}. */
export class UnsafeHtml {
  // Private, so that a look-alike object from JSON passes neither the type check nor `instanceof`.
  readonly #html: string;

  constructor(html: string) {
    this.#html = html;
  }

  get html(): string {
    return this.#html;
  }
}

/**
 * Puts trusted markup into the page as it is. Never pass it users' text.
 *
 * @example
 * <article>{unsafeHtml(renderMarkdown(post.body))}</article>
 */
export function unsafeHtml(html: string): UnsafeHtml {
  return new UnsafeHtml(String(html));
}

/** Groups children without adding an element. `<>…</>` is the same, without a key. */
export function Fragment(props: { children?: Child }): Child {
  return props.children;
}

const FIXED = Symbol("fixed");

/** Marks children written side by side in the source: their positions identify them, so they need no keys. */
export function fixed<Children extends unknown[]>(children: Children): Children {
  (children as { [FIXED]?: true })[FIXED] = true;
  return children;
}

export function isFixed(children: unknown[]): boolean {
  return FIXED in children;
}
