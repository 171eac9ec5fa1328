import { update, updateItem } from "../diff/diff.ts";
import { updateList } from "../diff/diff-list.ts";
import { mountItem, unmount } from "../diff/mount.ts";
import { insertItems } from "../diff/patch-content.ts";
import { type Child, Fragment, type Key, VNode } from "../elements/node.ts";
import { changed, type Dependencies } from "../hooks/dependencies.ts";
import { MOVE, REMOVE } from "../protocol.ts";
import { ITEMS, type Mounted, type MountedList, ownerOf } from "../tree/nodes.ts";
import { SelfDiffing } from "../tree/self-diffing.ts";
import type { Tree } from "../tree/tree.ts";
import { type Entry, OrderedMap } from "./ordered-map.ts";

/** A list's items, and the keys of its latest changes. */
export interface ChangeLog<Item> {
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
  holeId = 0;
  fixed = false;
  byIndex = false;
  order = new OrderedMap<Mounted>();
  log: object | undefined;
  dependencies: Dependencies | undefined;
  /** How many of the log's changes it has applied. */
  seen = 0;
  private array: Mounted[] | undefined;

  constructor(parent: Mounted | undefined) {
    this.parent = parent;
  }

  get size(): number {
    return this.order.entries.size;
  }

  /** Made on demand, for the code that walks every list. */
  get items(): Mounted[] {
    this.array ??= this.order.map((entry) => entry.value);
    return this.array;
  }

  set items(items: Mounted[]) {
    this.array = items;
  }

  /** After a diff of the array. */
  reindex(): void {
    const { items } = this;
    this.order = new OrderedMap();
    for (const item of items) this.order.place(item.key as Key, item, undefined);
  }

  /** After a change to the entries. */
  dropArray(): void {
    this.array = undefined;
  }
}

/** What a list's `map` returns. It turns the log straight into a patch. */
export class ListOutput<Item> extends SelfDiffing {
  private readonly log: ChangeLog<Item>;
  private readonly render: (item: Item) => Child;
  private readonly dependencies: Dependencies;

  constructor(log: ChangeLog<Item>, render: (item: Item) => Child, dependencies: Dependencies) {
    super();
    this.log = log;
    this.render = render;
    this.dependencies = dependencies;
  }

  [Symbol.iterator](): Iterator<Child> {
    return this.log.items.map(({ value }) => this.render(value)).values();
  }

  /** It runs in the diff, outside its component's call, so its errors are handed to that component here. */
  private nodeFor({ key, value }: Entry<Item>, list: LinkedList, tree: Tree): VNode {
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
    list.items = this.log.items.map((entry) => mountItem(this.nodeFor(entry, list, tree), list, tree));
    list.reindex();
    this.catchUp(list);
    return list;
  }

  update(list: Mounted, tree: Tree): boolean {
    if (!(list instanceof LinkedList)) return false;
    const { log } = this;
    const inFull = list.log !== log || list.seen < log.forgotten || changed(list.dependencies, this.dependencies);
    const changes = inFull ? undefined : log.changes.slice(list.seen - log.forgotten);
    this.catchUp(list);
    if (changes) this.applyChanges(list, changes, tree);
    else {
      updateList(
        list,
        log.items.map((entry) => this.nodeFor(entry, list, tree)),
        tree,
        updateItem,
      );
      list.reindex();
    }
    return true;
  }

  private catchUp(list: LinkedList): void {
    list.log = this.log;
    list.dependencies = this.dependencies;
    list.seen = this.log.forgotten + this.log.changes.length;
  }

  private applyChanges(list: LinkedList, changes: ChangeLog<Item>["changes"], tree: Tree): void {
    if (!changes.length) return;
    const { entries } = this.log.items;
    const unplaced = new Set<Key>();
    const done = new Set<Key>();
    for (const { key, moved } of changes) {
      const wanted = entries.get(key);
      const shown = list.order.entries.get(key);
      if (wanted && moved) unplaced.add(key);
      if (!shown || done.has(key)) continue;
      done.add(key);
      if (wanted) shown.value = update(shown.value, this.nodeFor(wanted, list, tree), tree);
      else {
        unmount(shown.value, tree);
        tree.patch?.push(REMOVE, shown.value.holeId);
        list.order.delete(key);
      }
    }
    for (const key of unplaced) this.placeRun(list, entries.get(key) as Entry<Item>, unplaced, tree);
    list.dropArray();
  }

  /** Places an item, and the unplaced ones that follow it, before the next item that is where it belongs. */
  private placeRun(list: LinkedList, first: Entry<Item>, unplaced: Set<Key>, tree: Tree): void {
    const run: Entry<Item>[] = [];
    let next: Entry<Item> | undefined = first;
    for (; next && unplaced.delete(next.key); next = next.next) run.push(next);
    const before = next && list.order.entries.get(next.key);
    const beforeId = before?.value.holeId ?? 0;
    for (const entry of run) {
      const shown = list.order.entries.get(entry.key)?.value;
      const item = shown ?? mountItem(this.nodeFor(entry, list, tree), list, tree);
      if (shown) tree.patch?.push(MOVE, shown.holeId, beforeId);
      else if (tree.patch) insertItems(list, [item], 0, beforeId, tree);
      list.order.place(entry.key, item, before);
    }
  }
}
