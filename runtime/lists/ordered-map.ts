import type { Key } from "../elements/node.ts";

export interface Link<Value> {
  readonly key: Key;
  value: Value;
  previous: Link<Value> | undefined;
  next: Link<Value> | undefined;
}

/** Values by key, in an order that can be changed anywhere in constant time. */
export class OrderedMap<Value> {
  readonly links = new Map<Key, Link<Value>>();
  first: Link<Value> | undefined;
  last: Link<Value> | undefined;

  /** Adds a key, or moves one that is there. Without `before` it goes to the end. */
  place(key: Key, value: Value, before: Link<Value> | undefined): void {
    const next = before?.key === key ? before.next : before;
    this.delete(key);
    const link: Link<Value> = { key, value, previous: next ? next.previous : this.last, next };
    this.links.set(key, link);
    if (link.previous) link.previous.next = link;
    else this.first = link;
    if (next) next.previous = link;
    else this.last = link;
  }

  delete(key: Key): void {
    const link = this.links.get(key);
    if (!link) return;
    this.links.delete(key);
    if (link.previous) link.previous.next = link.next;
    else this.first = link.next;
    if (link.next) link.next.previous = link.previous;
    else this.last = link.previous;
  }

  map<Result>(convert: (link: Link<Value>) => Result): Result[] {
    const results: Result[] = [];
    for (let link = this.first; link; link = link.next) results.push(convert(link));
    return results;
  }
}
