import { foreign, isOfReact, needsReact } from "../elements/foreign.ts";
import { type Child, fixed, isFixed, LONE, SelfDiffing, UnsafeHtml, VNode } from "../elements/node.ts";
import { TwoValues } from "../elements/two-values.ts";
import { callComponent } from "../hooks/call-component.ts";
import { keepSources } from "../hooks/sources.ts";
import { EffectHook } from "../hooks/use-effect.ts";
import { checkKeys, isKeyedByPlace } from "./keys.ts";
import {
  COMPONENT,
  describe,
  ELEMENT,
  ITEMS,
  isText,
  MARKUP,
  type Mounted,
  MountedComponent,
  MountedElement,
  type MountedList,
  ownerOf,
  TEXT,
  textOf,
} from "./nodes.ts";
import { PendingText, takeSecondValues } from "./pending-holes.ts";
import { areInLongRow, releaseProps } from "./row-props.ts";
import type { Tree } from "./tree.ts";

/** A child in the few shapes that the diff knows. */
export type Normal = VNode | UnsafeHtml | SelfDiffing | unknown[] | string | number;

/** Outside a list, a node with a key becomes a list of one: keys then have one meaning, and reach the browser. */
export function normalize(child: unknown, parent: Mounted | undefined, tree: Tree): Normal {
  if (child instanceof VNode) return child.id === undefined || parent?.kind === ITEMS ? child : fixed([child], LONE);
  if (isText(child)) return textOf(child);
  if (Array.isArray(child)) return (foreign.react?.childOf(child) as unknown[] | undefined) ?? child;
  if (child instanceof UnsafeHtml || child instanceof SelfDiffing) return child;
  if (child instanceof TwoValues) return new VNode(PendingText, { values: child }, undefined);
  if (Symbol.iterator in (child as object)) return normalize(itemsOf(child as Iterable<unknown>), parent, tree);
  if (foreign.react && isOfReact(child)) return normalizeReact(child as object, parent, tree);
  if (isOfReact(child)) {
    tree.fail(ownerOf(parent), needsReact(describe(ownerOf(parent))), "render");
    return "";
  }
  tree.fail(ownerOf(parent), new TypeError(`${describeValue(child as object)} is not a valid child.`), "render");
  return "";
}

function normalizeReact(element: object, parent: Mounted | undefined, tree: Tree): Normal {
  try {
    return normalize(foreign.react?.childOf(element), parent, tree);
  } catch (error) {
    tree.fail(ownerOf(parent), error, "render");
    return "";
  }
}

const drained = new WeakMap<object, unknown[]>();

/** An iterator can be read only once, but `children` is rendered as often as the component that holds it. */
function itemsOf(iterable: Iterable<unknown>): unknown[] {
  const items = drained.get(iterable) ?? Array.from(iterable);
  if ("next" in iterable) drained.set(iterable, items);
  return items;
}

function describeValue(value: object): string {
  if (value instanceof Promise) return "A promise (components cannot be async: read it with use())";
  if (typeof value === "function") return `The function ${value.name}`.trim();
  return value instanceof Date ? "A Date" : `An object with the keys {${Object.keys(value).join(", ")}}`;
}

/** Builds the nodes for a child, calling its components. It writes no patch. */
export function mount(child: Normal, parent: Mounted | undefined, tree: Tree): Mounted {
  if (child instanceof VNode) {
    if (tree.survivors?.has(child)) return tree.survivors.take(child, parent);
    return typeof child.of === "function" ? mountComponent(child, parent, tree) : mountElement(child, parent, tree);
  }
  if (Array.isArray(child)) return mountList(child, parent, tree);
  if (child instanceof SelfDiffing) return child.mount(parent, tree);
  if (child instanceof UnsafeHtml) return { kind: MARKUP, slot: 0, key: undefined, parent, html: child.html };
  return { kind: TEXT, slot: 0, key: undefined, parent, text: child };
}

const NO_VALUES: unknown[] = [];

function mountElement(node: VNode, parent: Mounted | undefined, tree: Tree): MountedElement {
  const given = node.given as unknown[];
  const element = new MountedElement(node, given.length ? given.slice() : NO_VALUES, parent);
  if (TwoValues.isUsed) element.values = takeSecondValues(element, element.values, tree);
  const { values } = element;
  const { childHoles } = element.template;
  for (let index = 0; index < childHoles.length; index++) {
    const hole = childHoles[index];
    if (!isText(values[hole])) values[hole] = mount(normalize(values[hole], element, tree), element, tree);
  }
  return element;
}

function mountList(children: unknown[], parent: Mounted | undefined, tree: Tree): MountedList {
  const items: Mounted[] = new Array(children.length);
  const list: MountedList = {
    kind: ITEMS,
    slot: 0,
    key: undefined,
    parent,
    items,
    fixed: isFixed(children),
    byPlace: isKeyedByPlace(children),
  };
  if (tree.host.dev) checkKeys(children, list, tree);
  const outer = tree.isInLongRow;
  tree.isInLongRow = areInLongRow(list, children, outer);
  for (let index = 0; index < children.length; index++) {
    items[index] = mount(normalize(children[index], list, tree), list, tree);
  }
  tree.isInLongRow = outer;
  return list;
}

function mountComponent(node: VNode, parent: Mounted | undefined, tree: Tree): MountedComponent {
  const component = new MountedComponent(node, parent, tree);
  const { restorer } = tree;
  let output: Child;
  try {
    output = restorer ? restorer.firstRender(component) : callComponent(component);
  } catch (thrown) {
    tree.threw(component, thrown, restorer);
  }
  if (tree.isInLongRow) releaseProps(component, node);
  component.child = mount(normalize(output, component, tree), component, tree);
  if (component.rendered) queueEffects(component);
  if (movesState(component)) tree.watcher?.reshaped();
  return component;
}

/** Saved state is filed by its component's place among namesakes, which a sibling with no state can shift. */
function movesState({ holdsState, key, parent }: MountedComponent): boolean {
  return holdsState || (key === undefined && !!ownerOf(parent)?.holdsState);
}

/** Called after the component's children, so that their effects run first. */
export function queueEffects(component: MountedComponent): void {
  const { hooks, tree } = component;
  if (!hooks) return;
  for (const hook of hooks) if (hook instanceof EffectHook && hook.due) tree.queueEffect(hook);
}

/** Ends a node and all below it: effects are cleaned up, and late events find no handler. */
export function unmount(node: Mounted | undefined, tree: Tree): void {
  if (!node) return;
  if (node.kind === ELEMENT) {
    for (const hole of node.template.childHoles) unmount(node.childAt(hole), tree);
    tree.targets.remove(node);
    tree.pendingHoles?.remove(node);
  } else if (node.kind === ITEMS) {
    for (const item of node.items) unmount(item, tree);
  } else if (node.kind === COMPONENT) {
    node.disposed = true;
    if (node.hooks) for (const hook of node.hooks) hook.dispose?.();
    if (node.sources) keepSources(node);
    tree.waits?.remove(node);
    if (movesState(node)) tree.watcher?.reshaped();
    unmount(node.child, tree);
  }
}
