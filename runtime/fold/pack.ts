import type {} from "../actions/pending-holes.ts";
import { needsRuntime } from "../create/generic-element.ts";
import type { Attributes } from "../elements/attributes.ts";
import { isSameHandler } from "../elements/closure.ts";
import { hasOwnComparison } from "../elements/memo.ts";
import { Fragment } from "../elements/node.ts";
import { CHILD, isHandlerIn, LISTENER, SPREAD, type Template } from "../elements/template.ts";
import { LISTENER_PREFIX } from "../protocol.ts";
import {
  COMPONENT,
  ELEMENT,
  ITEMS,
  type Mounted,
  type MountedComponent,
  type MountedElement,
  TEXT,
} from "../tree/nodes.ts";
import type { Folder, Tree } from "../tree/tree.ts";
import { Fold, KnownShape } from "./fold.ts";
import { ENTRIES, HANDLER, hoistedClosure, VALUE } from "./shape.ts";

/** Each condition in a row may double the number of its shapes. Past this many branches, rows of a new shape stay as they are. */
const MAX_BRANCHES = 4096;

/** The shapes that begin alike. A walk through nodes takes one branch for each thing that it meets. */
class Branch {
  readonly token: unknown;
  /** The branch that was taken last, which nearly every row takes again. */
  likely: Branch | undefined = undefined;
  all: Map<unknown, Branch> | undefined = undefined;
  shape: KnownShape | undefined = undefined;

  constructor(token?: unknown) {
    this.token = token;
  }
}

/** By the component whose output they are, or by their first template. */
const families = new WeakMap<object, { readonly root: Branch; branches: number }>();

/** One attempt to turn a node and all below it into a shape and values. Each method gives false for what no fold can stand for. */
class Packing {
  private readonly tree: Tree;
  private readonly family: { branches: number };
  private at: Branch | undefined;
  private readonly values: unknown[] = [];
  private components = 0;
  private firstRender = 0;

  constructor(tree: Tree, owner: object) {
    let family = families.get(owner);
    if (!family) {
      family = { root: new Branch(), branches: 0 };
      families.set(owner, family);
    }
    this.tree = tree;
    this.family = family;
    this.at = family.root;
  }

  /** `previous` is the last fold that was made. */
  run(node: Mounted, parent: Fold["parent"], previous: Fold | undefined): Fold | undefined {
    if (!this.content(node) || !this.at || !this.components) return undefined;
    this.at.shape ??= new KnownShape(node);
    const { shape } = this.at;
    const values = this.values.slice();
    if (previous?.shape === shape && previous.isMounted) share(values, previous);
    return new Fold(node.key, parent, this.tree, shape, values, this.firstRender);
  }

  private meet(token: unknown): void {
    const { at } = this;
    if (!at) return;
    if (at.likely && at.likely.token === token) {
      this.at = at.likely;
      return;
    }
    if (at.likely) at.all ??= new Map([[at.likely.token, at.likely]]);
    this.at = at.all?.get(token) ?? (this.family.branches++ < MAX_BRANCHES ? new Branch(token) : undefined);
    if (!this.at) return;
    at.likely = this.at;
    at.all?.set(token, this.at);
  }

  private node(node: Mounted): boolean {
    return node.key === undefined && this.content(node);
  }

  /** Only the root may have a key. */
  private content(node: Mounted): boolean {
    if (node.kind === ELEMENT) return this.element(node);
    this.meet(node.kind);
    if (node.kind === COMPONENT) return this.component(node);
    if (node.kind === TEXT) this.values.push(node.text);
    if (node.kind !== ITEMS) return node.kind === TEXT;
    if (node.fixed !== true || node.selfDiffing) return false;
    this.meet(node.items.length);
    for (const item of node.items) if (!this.node(item)) return false;
    return true;
  }

  private component(component: MountedComponent): boolean {
    const { type, shown } = component;
    if (!component.isPassive || component.readsOutside || hasOwnComparison(type)) return false;
    if (!this.tree.skipper) {
      if (!this.components && typeof shown === "number") this.firstRender = shown;
      if (!shown || shown !== this.firstRender + this.components) return false;
    }
    if (component.source) this.meet(component.source);
    this.components++;
    this.values.push(type);
    return this.node(component.child);
  }

  private element(element: MountedElement): boolean {
    const { template, values } = element;
    const { kinds } = template;
    if (!isPlain(template) || this.tree.pendingHoles?.has(element)) return false;
    this.meet(template);
    if (element.source) this.meet(element.source);
    for (let hole = 0; hole < kinds.length; hole++) {
      const kind = kinds[hole];
      const child = kind === CHILD && element.childAt(hole);
      if (child) {
        if (!this.node(child)) return false;
      } else if (kind === SPREAD) {
        if (!this.spread(element.attributesAt(hole))) return false;
      } else if (isHandlerIn(kind, values[hole])) this.handler(values[hole]);
      else {
        if (kind === CHILD || kind === LISTENER) this.meet(VALUE);
        this.values.push(values[hole]);
      }
    }
    return true;
  }

  /** A property in a spread has rules of its own in HTML, as for passwords. */
  private spread(attributes: Attributes): boolean {
    for (const name in attributes) {
      if (name[0] === ".") return false;
      this.meet(name);
      if (name[0] === LISTENER_PREFIX) this.handler(attributes[name]);
      else this.values.push(attributes[name]);
    }
    this.meet(ENTRIES);
    return true;
  }

  private handler(handler: unknown): void {
    const closure = hoistedClosure(handler);
    this.meet(closure ? closure[0] : HANDLER);
    if (!closure) this.values.push(handler);
    else for (let index = 1; index < closure.length; index++) this.values.push(closure[index]);
  }
}

/** Its HTML is its markup, and nothing looks for its elements in particular. */
function isPlain({ notes, generic, tag }: Template): boolean {
  notes.isPlain ??= !notes.writeHtml && !(generic && needsRuntime(tag, []));
  return notes.isPlain;
}

/** Each row makes its own copy of a class name or a handler, where one would do for all. */
function share(values: unknown[], { values: others, shape }: Fold): void {
  for (let slot = 0; slot < values.length; slot++)
    if (typeof values[slot] === "string" && values[slot] === others[slot]) values[slot] = others[slot];
  for (const { slot: first, slots } of shape.handlers) {
    for (let slot = first; slot < first + slots; slot++) {
      const value = values[slot];
      if (typeof value === "function" && value !== others[slot] && isSameHandler(value, others[slot]))
        values[slot] = others[slot];
    }
  }
}

/** A fragment has none, since the diff looks through it when children change their shape. */
function familyOf(node: Mounted): object | undefined {
  if (node.kind === ELEMENT) return node.template;
  return node.kind === COMPONENT && node.type !== Fragment ? node.type : undefined;
}

/** Folds the components without hooks in one tree's rows into the markup around them. */
export class Folding implements Folder {
  private previous: Fold | undefined;

  fold(row: Mounted, tree: Tree): Mounted {
    // A node that passes from another shape of the list has its ids already.
    if (tree.kept) return row;
    const { parent } = row;
    // Under `memo: true` a component that the row's JSX calls may be skipped, which needs its props.
    const owner = parent?.kind === ITEMS && !parent.selfDiffing && !tree.skipper && familyOf(row);
    const fold = owner ? this.pack(row, parent, owner, tree) : undefined;
    if (!fold) this.foldOutputs(row, tree);
    return fold ?? row;
  }

  /** Folds what the outermost components have rendered, or where that cannot be, what those below have. */
  private foldOutputs(node: Mounted | undefined, tree: Tree): void {
    if (node?.kind === COMPONENT) {
      const fold = familyOf(node) && this.pack(node.child, node, node.type, tree);
      if (fold) node.child = fold;
      else this.foldOutputs(node.child, tree);
    } else if (node?.kind === ELEMENT) {
      for (const hole of node.template.childHoles) this.foldOutputs(node.childAt(hole), tree);
    } else if (node?.kind === ITEMS && node.fixed && !node.selfDiffing) {
      for (const item of node.items) this.foldOutputs(item, tree);
    }
  }

  private pack(node: Mounted, parent: Fold["parent"], owner: object, tree: Tree): Fold | undefined {
    const fold = new Packing(tree, owner).run(node, parent, this.previous);
    this.previous = fold ?? this.previous;
    return fold;
  }
}

declare module "../elements/template.ts" {
  interface TemplateNotes {
    isPlain?: boolean;
  }
}
