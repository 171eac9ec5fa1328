import type { Key } from "../elements/node.ts";

export interface Entry<Value> {
  readonly key: Key;
  value: Value;
  previous: Entry<Value> | undefined;
  next: Entry<Value> | undefined;
}

/** Values by key, in an order that can be changed anywhere in constant time. */
export class OrderedMap<Value> {
  readonly entries = new Map<Key, Entry<Value>>();
  first: Entry<Value> | undefined;
  last: Entry<Value> | undefined;

  /** Adds a key, or moves one that is there. Without `before` it goes to the end. */
  place(key: Key, value: Value, before: Entry<Value> | undefined): void {
    const next = before?.key === key ? before.next : before;
    this.delete(key);
    const entry: Entry<Value> = { key, value, previous: next ? next.previous : this.last, next };
    this.entries.set(key, entry);
    if (entry.previous) entry.previous.next = entry;
    else this.first = entry;
    if (next) next.previous = entry;
    else this.last = entry;
  }

  delete(key: Key): void {
    const entry = this.entries.get(key);
    if (!entry) return;
    this.entries.delete(key);
    if (entry.previous) entry.previous.next = entry.next;
    else this.first = entry.next;
    if (entry.next) entry.next.previous = entry.previous;
    else this.last = entry.previous;
  }

  map<Result>(convert: (entry: Entry<Value>) => Result): Result[] {
    const results: Result[] = [];
    for (let entry = this.first; entry; entry = entry.next) results.push(convert(entry));
    return results;
  }
}
