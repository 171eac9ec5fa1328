import { type Child, Fragment, type Key, SelfDiffing, VNode } from "../elements/node.ts";
import { changed, type Dependencies } from "../hooks/dependencies.ts";
import { MOVE, REMOVE } from "../protocol.ts";
import { update, updateItem } from "../tree/diff.ts";
import { updateList } from "../tree/diff-list.ts";
import { mount, unmount } from "../tree/mount.ts";
import { ITEMS, type Mounted, type MountedList, ownerOf } from "../tree/nodes.ts";
import { insertItems } from "../tree/patch-content.ts";
import type { Tree } from "../tree/tree.ts";
import { type Link, OrderedMap } from "./ordered-map.ts";

/** A list's items, and the keys of its latest changes. */
export interface Journal<Item> {
  items: OrderedMap<Item>;
  readonly changes: { key: Key; moved: boolean }[];
  /** How many changes came before those. Output that has not seen them all has to diff in full. */
  forgotten: number;
}

/** A mounted list whose items are linked, so that changing one does not shift an array. */
class LinkedList implements MountedList {
  readonly kind: typeof ITEMS = ITEMS;
  readonly key = undefined;
  readonly selfDiffing = true;
  readonly parent: Mounted | undefined;
  slot = 0;
  fixed = false;
  byPlace = false;
  order = new OrderedMap<Mounted>();
  journal: object | undefined;
  dependencies: Dependencies | undefined;
  /** How many of the journal's changes it has applied. */
  seen = 0;
  private array: Mounted[] | undefined;

  constructor(parent: Mounted | undefined) {
    this.parent = parent;
  }

  get size(): number {
    return this.order.links.size;
  }

  /** Made on demand, for the code that walks every list. */
  get items(): Mounted[] {
    this.array ??= this.order.map((link) => link.value);
    return this.array;
  }

  set items(items: Mounted[]) {
    this.array = items;
  }

  /** After a diff of the array. */
  relink(): void {
    const { items } = this;
    this.order = new OrderedMap();
    for (const item of items) this.order.place(item.key as Key, item, undefined);
  }

  /** After a change to the links. */
  dropArray(): void {
    this.array = undefined;
  }
}

/** What a list's `map` returns. It turns the journal straight into a patch. */
export class ListOutput<Item> extends SelfDiffing {
  private readonly journal: Journal<Item>;
  private readonly render: (item: Item) => Child;
  private readonly dependencies: Dependencies;

  constructor(journal: Journal<Item>, render: (item: Item) => Child, dependencies: Dependencies) {
    super();
    this.journal = journal;
    this.render = render;
    this.dependencies = dependencies;
  }

  [Symbol.iterator](): Iterator<Child> {
    return this.journal.items.map(({ value }) => this.render(value)).values();
  }

  /** It runs in the diff, outside its component's call, so its errors are handed to that component here. */
  private nodeFor({ key, value }: Link<Item>, list: LinkedList, tree: Tree): VNode {
    let child: Child;
    try {
      child = this.render(value);
    } catch (error) {
      tree.fail(ownerOf(list), error, "render");
    }
    if (!(child instanceof VNode)) return new VNode(Fragment, { children: child }, key);
    const node = new VNode(child.of, child.given, key);
    if (child.source) node.source = child.source;
    return node;
  }

  mount(parent: Mounted | undefined, tree: Tree): Mounted {
    const list = new LinkedList(parent);
    list.items = this.journal.items.map((link) => mount(this.nodeFor(link, list, tree), list, tree));
    list.relink();
    this.catchUp(list);
    return list;
  }

  update(list: Mounted, tree: Tree): boolean {
    if (!(list instanceof LinkedList)) return false;
    const { journal } = this;
    const inFull =
      list.journal !== journal || list.seen < journal.forgotten || changed(list.dependencies, this.dependencies);
    const changes = inFull ? undefined : journal.changes.slice(list.seen - journal.forgotten);
    this.catchUp(list);
    if (changes) this.applyChanges(list, changes, tree);
    else {
      updateList(
        list,
        journal.items.map((link) => this.nodeFor(link, list, tree)),
        tree,
        updateItem,
      );
      list.relink();
    }
    return true;
  }

  private catchUp(list: LinkedList): void {
    list.journal = this.journal;
    list.dependencies = this.dependencies;
    list.seen = this.journal.forgotten + this.journal.changes.length;
  }

  private applyChanges(list: LinkedList, changes: Journal<Item>["changes"], tree: Tree): void {
    if (!changes.length) return;
    const { links } = this.journal.items;
    const unplaced = new Set<Key>();
    const done = new Set<Key>();
    for (const { key, moved } of changes) {
      const wanted = links.get(key);
      const shown = list.order.links.get(key);
      if (wanted && moved) unplaced.add(key);
      if (!shown || done.has(key)) continue;
      done.add(key);
      if (wanted) shown.value = update(shown.value, this.nodeFor(wanted, list, tree), tree);
      else {
        unmount(shown.value, tree);
        tree.patch?.push(REMOVE, shown.value.slot);
        list.order.delete(key);
      }
    }
    for (const key of unplaced) this.placeRun(list, links.get(key) as Link<Item>, unplaced, tree);
    list.dropArray();
  }

  /** Places an item, and the unplaced ones that follow it, before the next item that is where it belongs. */
  private placeRun(list: LinkedList, first: Link<Item>, unplaced: Set<Key>, tree: Tree): void {
    const run: Link<Item>[] = [];
    let next: Link<Item> | undefined = first;
    for (; next && unplaced.delete(next.key); next = next.next) run.push(next);
    const before = next && list.order.links.get(next.key);
    const beforeSlot = before?.value.slot ?? 0;
    for (const link of run) {
      const shown = list.order.links.get(link.key)?.value;
      const item = shown ?? mount(this.nodeFor(link, list, tree), list, tree);
      if (shown) tree.patch?.push(MOVE, shown.slot, beforeSlot);
      else if (tree.patch) insertItems(list, [item], 0, beforeSlot, tree);
      list.order.place(link.key, item, before);
    }
  }
}
