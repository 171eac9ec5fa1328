import { asHandles } from "../elements/closure.ts";
import type { Child, Key } from "../elements/node.ts";
import { currentComponent, nextHook, renderingComponent } from "../hooks/call-component.ts";
import type { Dependencies } from "../hooks/dependencies.ts";
import { addSavingHook } from "../hooks/saved-state.ts";
import type { StateOptions } from "../hooks/use-state.ts";
import type { SavingHook } from "../tree/hook-types.ts";
import { CHANGED_IN_PLACE } from "../tree/hook-types.ts";
import type { MountedComponent } from "../tree/nodes.ts";
import { type ChangeLog, ListOutput } from "./list-output.ts";
import { type Entry, OrderedMap } from "./ordered-map.ts";

export interface ListOptions<Item> extends StateOptions {
  key(item: Item): Key;
  /** For a feed: past this many, `append` drops the first item, and any other addition the last. */
  limit?: number;
}

/** A keyed list whose changes cost the same however long it is. A key that is not in it is ignored. */
export interface ListHandle<Item> extends Iterable<Item> {
  readonly size: number;
  get(key: Key): Item | undefined;
  /** These three move and replace an item whose key is in the list already. */
  append(item: Item): void;
  prepend(item: Item): void;
  insert(item: Item, before: Key): void;
  /** The item keeps its place, and must keep its key. */
  update(key: Key, next: Item | ((item: Item) => Item)): void;
  /** Without `before`, to the end. */
  move(key: Key, before?: Key): void;
  remove(key: Key): void;
  reset(items: Iterable<Item>): void;
  /**
   * Renders the items, which need no `key`. `render` runs only for those that changed, and for all when a dependency does,
   * so list there whatever else it or its handlers read.
   */
  map(render: (item: Item) => Child, dependencies: Dependencies): Child;
}

/** Past this many unrendered changes, and the list's own length, a full diff is cheaper than a longer log. */
const MIN_JOURNAL = 64;
const MIN_READERS = 16;

class ListHook<Item> implements SavingHook {
  readonly kind = "useList";
  readonly log: ChangeLog<Item> = { items: new OrderedMap(), changes: [], forgotten: 0 };
  readonly list: ListHandle<Item> = asHandles(listOf(this));
  readonly component: MountedComponent = currentComponent("useList");
  /** Other components that read it in their render, as a `memo` child may. */
  readonly readers = new Set<MountedComponent>();
  /** With this many readers, those that have gone are let go of. A list may never change. */
  private sweepAt = MIN_READERS;
  label = 0;
  unsaved = true;
  options: ListOptions<Item>;

  constructor(options: ListOptions<Item>) {
    this.options = options;
  }

  get value(): Item[] {
    return this.log.items.map((entry) => entry.value);
  }

  fill(items: Iterable<Item>): void {
    const filled = new OrderedMap<Item>();
    for (const item of items) filled.place(this.keyOf(item), item, undefined);
    while (filled.entries.size > (this.options.limit ?? Infinity)) filled.delete((filled.last as Entry<Item>).key);
    this.log.items = filled;
    // One more than any output has seen, so that each diffs in full.
    this.log.forgotten += this.log.changes.splice(0).length + 1;
  }

  keyOf(item: Item): Key {
    const key = this.options.key(item);
    if (key != null && typeof key !== "object") return key;
    throw new TypeError(`The key function of useList() must return a string or a number, not ${String(key)}.`);
  }

  place(item: Item, before: Entry<Item> | undefined): void {
    const { items } = this.log;
    const key = this.keyOf(item);
    items.place(key, item, before);
    this.note(key, true);
    while (items.entries.size > (this.options.limit ?? Infinity)) {
      this.remove(((before ? items.last : items.first) as Entry<Item>).key);
    }
  }

  remove(key: Key): void {
    this.log.items.delete(key);
    this.note(key, false);
  }

  note(key: Key, moved: boolean): void {
    const { changes, items } = this.log;
    if (changes.length >= Math.max(MIN_JOURNAL, items.entries.size) * 2) {
      // The older half goes. Output that is rendered as changes come has long since read it.
      this.log.forgotten += changes.splice(0, changes.length >> 1).length;
    }
    changes.push({ key, moved });
    this.changed();
  }

  readBy(reader: MountedComponent | undefined): void {
    if (!reader || reader === this.component) return;
    const { readers } = this;
    if (readers.add(reader.tree.renderedBy ?? reader).size < this.sweepAt) return;
    for (const each of readers) if (each.disposed) readers.delete(each);
    this.sweepAt = Math.max(MIN_READERS, readers.size * 2);
  }

  changed(): void {
    const { tree } = this.component;
    tree.watcher?.stateChanged(this, CHANGED_IN_PLACE);
    tree.invalidate(this.component);
    for (const reader of this.readers) tree.invalidate(reader);
    // Those that are still there come back with their next render.
    if (this.readers.size) this.readers.clear();
  }
}

function listOf<Item>(hook: ListHook<Item>): ListHandle<Item> {
  const { log } = hook;
  const find = (key: Key | undefined): Entry<Item> | undefined => log.items.entries.get(key as Key);
  return {
    get size() {
      hook.readBy(renderingComponent());
      return log.items.entries.size;
    },
    [Symbol.iterator]() {
      hook.readBy(renderingComponent());
      return hook.value.values();
    },
    get(key) {
      hook.readBy(renderingComponent());
      return find(key)?.value;
    },
    append: (item) => hook.place(item, undefined),
    prepend: (item) => hook.place(item, log.items.first),
    insert: (item, before) => hook.place(item, find(before)),
    update(key, next) {
      const entry = find(key);
      if (!entry) return;
      const item = typeof next === "function" ? (next as (item: Item) => Item)(entry.value) : next;
      if (hook.keyOf(item) !== key)
        throw new TypeError(`update() changed the key ${String(key)}. Remove the item and insert another.`);
      entry.value = item;
      hook.note(key, false);
    },
    move(key, before) {
      const entry = find(key);
      if (entry && (before === undefined || find(before))) hook.place(entry.value, find(before));
    },
    remove: (key) => find(key) && hook.remove(key),
    reset(items) {
      hook.fill(items);
      hook.changed();
    },
    map(render, dependencies) {
      if (!Array.isArray(dependencies))
        throw new TypeError("A list's map() takes its dependencies second, if only [].");
      hook.readBy(currentComponent("A list's map()"));
      return new ListOutput(log, render, dependencies);
    },
  };
}

/**
 * State for a long list. Inserting, updating, moving or removing an item renders that item alone.
 *
 * @example
 * const orders = useList(data.orders, { key: (order) => order.id });
 * return <ul>{orders.map((order) => <li onClick={() => orders.remove(order.id)}>{order.title}</li>, [])}</ul>;
 */
export function useList<Item>(
  initial: Iterable<Item> | (() => Iterable<Item>),
  options: ListOptions<Item>,
): ListHandle<Item> {
  if (options.limit !== undefined && !(options.limit >= 1))
    throw new RangeError("useList()'s limit must be 1 or more.");
  let hook = nextHook<ListHook<Item>>("useList");
  if (!hook) {
    hook = new ListHook(options);
    const saved = addSavingHook(hook, options.restore !== false);
    hook.fill((saved?.value as Item[] | undefined) ?? (typeof initial === "function" ? initial() : initial));
  }
  hook.options = options;
  return hook.list;
}
