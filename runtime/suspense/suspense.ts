import { update } from "../diff/diff.ts";
import { mount, normalize, queueEffects, unmount } from "../diff/mount.ts";
import { fillHole } from "../diff/patch-content.ts";
import { type Child, VNode } from "../elements/node.ts";
import { addHook, currentComponent, nextHook } from "../hooks/call-component.ts";
import type { Hook } from "../tree/hook-types.ts";
import { COMPONENT, ELEMENT, FOLD, ITEMS, type Mounted, TEXT, walk } from "../tree/nodes.ts";
import { SelfDiffing } from "../tree/self-diffing.ts";
import type { Tree } from "../tree/tree.ts";
import { type Boundary, SuspenseFallback } from "../tree/waits.ts";

export interface SuspenseProps {
  fallback?: Child;
  children?: Child;
}

/**
 * Shows `fallback` until the promises and queries that its children wait for are there. The rest of the page does not wait.
 *
 * @example
 * <Suspense fallback={<p>Counting…</p>}>
 *   <Report />
 * </Suspense>
 */
export function Suspense(props: SuspenseProps): Child {
  const component = currentComponent("Suspense");
  const dispose = (): void => {
    if (component.child instanceof SuspenseNode) component.child.dropHidden();
  };
  if (!nextHook("Suspense")) addHook<Hook>({ kind: "Suspense", dispose });
  return new SuspenseOutput(props);
}

class SuspenseOutput extends SelfDiffing {
  private readonly props: SuspenseProps;

  constructor(props: SuspenseProps) {
    super();
    this.props = props;
  }

  [Symbol.iterator](): Iterator<Child> {
    return [this.props.children].values();
  }

  mount(parent: Mounted | undefined, tree: Tree): Mounted {
    return new SuspenseNode(parent, tree).start(this.props);
  }

  update(node: Mounted): boolean {
    if (node instanceof SuspenseNode) node.update(this.props);
    return node instanceof SuspenseNode;
  }
}

/** Whether an update would keep any of what a node shows. */
function continues(node: Mounted | undefined, child: unknown): boolean {
  if (node?.kind === FOLD) return continues(node.copy(), child);
  if (node?.kind === ITEMS && node.fixed && !node.selfDiffing) {
    const children = Array.isArray(child) ? child : [child];
    return node.items.some((item, index) => continues(item, children[index]));
  }
  if (node?.kind !== ELEMENT && node?.kind !== COMPONENT) return !!node && (node.kind !== TEXT || node.text !== "");
  return (
    child instanceof VNode && child.id === node.key && child.of === (node.kind === ELEMENT ? node.template : node.type)
  );
}

class SuspenseNode implements Boundary {
  readonly kind: typeof ITEMS = ITEMS;
  readonly key = undefined;
  readonly selfDiffing = true;
  readonly parent: Mounted | undefined;
  holeId = 0;
  items: Mounted[] = [];
  fixed = true;
  byIndex = false;
  isHidden = false;
  content!: Mounted;
  private readonly tree: Tree;

  constructor(parent: Mounted | undefined, tree: Tree) {
    this.parent = parent;
    this.tree = tree;
  }

  /** Mounts content that is all new, and so may wait behind the fallback. */
  start({ children, fallback }: SuspenseProps): this {
    const { tree } = this;
    this.isHidden = true;
    this.content = mount(normalize(children, this.parent, tree), this, tree);
    this.isHidden = !!tree.waits?.below(this).length;
    if (this.isHidden) tree.waits?.hidden.add(this);
    this.items = [this.isHidden ? mount(fallbackNode(fallback), this, tree) : this.content];
    return this;
  }

  update(props: SuspenseProps): void {
    const { tree, content } = this;
    const child = normalize(props.children, this.parent, tree);
    if (this.isHidden) {
      this.content = tree.unseen(() => update(content, child, tree));
      this.items[0] = update(this.items[0], fallbackNode(props.fallback), tree);
    } else if (continues(content, child) || (content.kind === TEXT && typeof child !== "object")) {
      this.items[0] = this.content = update(content, child, tree);
    } else {
      unmount(content, tree);
      fillHole(this.holeId, this.start(props), tree);
    }
  }

  reveal(): void {
    const { tree, content } = this;
    this.isHidden = false;
    tree.waits?.hidden.delete(this);
    unmount(this.items[0], tree);
    this.items = [content];
    if (!tree.waits?.isHidden(this)) fillHole(this.holeId, this, tree);
    walk(content, (node) => node.kind !== COMPONENT || queueEffects(node));
    tree.watcher?.reshaped();
  }

  dropHidden(): void {
    if (this.tree.waits?.hidden.delete(this)) unmount(this.content, this.tree);
  }
}

function fallbackNode(children: Child): VNode {
  return new VNode(SuspenseFallback, { children }, undefined);
}
