import type { ComponentNode } from "../elements/node.ts";
import { Fragment, isFixed, LONE, VNode } from "../elements/node.ts";
import { CHILD } from "../elements/template.ts";
import { CALL } from "../protocol.ts";
import { keyOf, sameKey } from "../tree/keys.ts";
import {
  COMPONENT,
  ELEMENT,
  FOLD,
  ITEMS,
  type Mounted,
  type MountedComponent,
  type MountedElement,
  TEXT,
  walk,
} from "../tree/nodes.ts";
import type { Kept, Tree } from "../tree/tree.ts";
import { isBoundary } from "../tree/waits.ts";
import { mount, type Normal, normalize, unmount } from "./mount.ts";
import { fillHole } from "./patch-content.ts";

/**
 * To React, one child, an array and a fragment are the same list of children, and a key holds among all of a tag's. Here they are
 * different nodes. So when one gives way to another, what React would keep is taken out, and put into the new shape.
 */

type Update = (node: Mounted, child: Normal, tree: Tree) => Mounted;
type Pairs = [node: Mounted, child: VNode][];

function isFragment(node: Mounted): node is MountedComponent {
  return node.kind === COMPONENT && node.type === Fragment && node.key === undefined;
}

function isFragmentChild(child: unknown): child is ComponentNode {
  return child instanceof VNode && child.of === Fragment && child.id === undefined;
}

/** The list that `normalize` has made of a node with a key. */
function loneKeyed(node: Mounted | undefined): Mounted | undefined {
  return node?.kind === ITEMS && node.fixed === LONE ? node.items[0] : undefined;
}

function isGroup(node: Mounted): boolean {
  return isFragment(node) || (node.kind === ITEMS && !node.selfDiffing && !loneKeyed(node));
}

function isGroupChild(child: unknown): boolean {
  return isFragmentChild(child) || (Array.isArray(child) && isFixed(child) !== LONE);
}

/** Whether a node is all the children of a component or a tag, rather than one among others. */
export function isAlone(node: Mounted): boolean {
  const { parent } = node;
  if (parent?.kind === ELEMENT) return parent.template.holes[parent.values.indexOf(node)].isAlone;
  return parent?.kind !== ITEMS || isBoundary(parent);
}

/** React looks through one fragment around all the children, and no more than one. */
function isLookedThrough(node: Mounted): boolean {
  return isAlone(node) && !(node.parent && isFragment(node.parent) && isLookedThrough(node.parent));
}

const inside = (node: Mounted): Mounted => (isFragment(node) ? node.child : node);
const insideChild = (child: unknown): unknown => (isFragmentChild(child) ? child.given.children : child);

function pairChildren(node: Mounted, child: unknown, pairs: Pairs): void {
  const old = node.kind === ITEMS && !node.selfDiffing ? node.items : [node];
  const children = Array.isArray(child) ? child : [child];
  children.forEach((each, index) => {
    const key = keyOf(each);
    const isFirst = (item: Mounted): boolean => sameKey(item.key, key) && !(item.kind === TEXT && item.text === "");
    const item = key === undefined && children === child ? old[index] : old.find(isFirst);
    if (item && sameKey(item.key, key)) pairOne(item, each, pairs);
  });
}

function pairOne(item: Mounted, child: unknown, pairs: Pairs): void {
  const node = item.kind === FOLD ? item.unfold() : item;
  const kind = node.kind === ELEMENT ? node.template : node.kind === COMPONENT && node.type;
  if (child instanceof VNode && child.of === kind && !isFragment(node)) {
    if (!pairs.some(([taken, other]) => taken === node || other === child)) pairs.push([node, child]);
  } else if (isGroup(node) && isGroupChild(child)) {
    pairChildren(isFragment(node) ? inside(inside(node)) : node, insideChild(insideChild(child)), pairs);
  }
}

/** The nodes that are between two shapes. */
class KeptNodes implements Kept {
  private readonly byChild: Map<VNode, Mounted>;
  private readonly nodes: Set<Mounted>;

  constructor(pairs: Pairs) {
    this.byChild = new Map(pairs.map(([node, child]) => [child, node]));
    this.nodes = new Set(this.byChild.values());
  }

  has(child: VNode): boolean {
    return this.byChild.has(child);
  }

  isCarried(node: Mounted): boolean {
    return this.nodes.has(node);
  }

  take(child: VNode, parent: Mounted | undefined): Mounted {
    const node = this.byChild.get(child) as Mounted;
    this.byChild.delete(child);
    Object.assign(node, { parent });
    let holdsState = false;
    walk(node, (each) => {
      holdsState ||= each.kind === COMPONENT && each.holdsState;
      return each.kind !== COMPONENT;
    });
    for (let above = parent; above && holdsState; above = above.parent)
      if (above.kind === COMPONENT) above.holdsState = true;
    return node;
  }

  unmountRest(node: Mounted | undefined, tree: Tree): void {
    if (!node || this.nodes.has(node)) return;
    if (node.kind === ITEMS && !node.selfDiffing) for (const item of node.items) this.unmountRest(item, tree);
    else if (isFragment(node)) this.unmountRest(node.child, tree);
    else unmount(node, tree);
  }
}

/** `rebuild` mounts the new shape and writes its ops. The browser puts the kept nodes aside meanwhile. */
function carry(pairs: Pairs, old: (Mounted | undefined)[], tree: Tree, update: Update, rebuild: () => void): void {
  const kept = new KeptNodes(pairs);
  const outer = tree.kept;
  const holeIds = (): number[] => pairs.map(([{ holeId }]) => holeId);
  for (const node of old) kept.unmountRest(node, tree);
  for (const [node, child] of pairs) update(node, child, tree);
  tree.patch?.push(CALL, "carry", ["out", holeIds()]);
  tree.kept = kept;
  rebuild();
  tree.kept = outer;
  for (const [node] of pairs) for (let at = node; at.kind === COMPONENT; at = at.child) at.child.holeId = at.holeId;
  tree.patch?.push(CALL, "carry", ["in", holeIds()]);
  tree.watcher?.reshaped();
  tree.renders++;
}

/** Puts a child in the place of a node of another kind. */
export function replace(node: Mounted, child: Normal, tree: Tree, update: Update): Mounted {
  const { holeId, parent } = node;
  const pairs: Pairs = [];
  if (node.kind === ITEMS || isFragment(node) || Array.isArray(child) || isFragmentChild(child)) {
    if (isLookedThrough(node)) pairChildren(inside(node), insideChild(child), pairs);
    else if (isAlone(node)) pairChildren(node, child, pairs);
    else pairOne(node, child, pairs);
  }
  let result = node;
  const rebuild = (): void => {
    result = fillHole(holeId, mount(child, parent, tree), tree);
  };
  if (pairs.length) carry(pairs, [node], tree, update, rebuild);
  else {
    unmount(node, tree);
    rebuild();
  }
  return result;
}

/** Whether the child in a hole, or the one that is to take its place, has a key that the other has not. */
export function changesKey(node: Mounted | undefined, value: unknown): boolean {
  return !sameKey(loneKeyed(node)?.key, keyOf(value));
}

/** Moves keyed children between the holes of one tag, from this hole on. Gives the values that are left to update. */
export function exchange(
  element: MountedElement,
  first: number,
  values: unknown[],
  tree: Tree,
  update: Update,
): unknown[] {
  const { holes } = element.template;
  const changed = holes.flatMap(({ kind, tag }, hole) =>
    hole >= first && kind === CHILD && tag === holes[first].tag && changesKey(element.childAt(hole), values[hole])
      ? [hole]
      : [],
  );
  const pairs: Pairs = [];
  for (const hole of changed) {
    const key = keyOf(values[hole]);
    const node =
      key !== undefined &&
      changed.map((other) => loneKeyed(element.childAt(other))).find((each) => sameKey(each?.key, key));
    if (node) pairOne(node, values[hole], pairs);
  }
  if (!pairs.length) return values;
  const left = values.slice();
  carry(
    pairs,
    changed.map((hole) => element.childAt(hole)),
    tree,
    update,
    () => {
      for (const hole of changed) {
        left[hole] = element.values[hole] = fillHole(
          element.base + hole,
          mount(normalize(values[hole], element, tree), element, tree),
          tree,
        );
      }
    },
  );
  return left;
}
