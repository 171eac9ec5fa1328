import { randomInt } from "node:crypto";
import type { Attributes } from "../../../runtime/elements/attributes.ts";
import { closureInHole } from "../../../runtime/elements/closure.ts";
import { LISTENER, SPREAD } from "../../../runtime/elements/template.ts";
import { hash } from "../../../runtime/hash.ts";
import { LISTENER_PREFIX, type Redraw } from "../../../runtime/protocol.ts";
import { ITEMS, type Mounted, type MountedElement, type MountedList } from "../../../runtime/tree/nodes.ts";
import { digestOf, lastingDigest, mix } from "./digest.ts";
import { handlerAt, keyOfListener, type Listener, listenersOf, rowOf } from "./listeners.ts";

/** A listener as a checkpoint has it: its key, its digest, and the last patch in which others changed it. */
export type SavedDigest = [listener: string, digest: number | string, since: number];

/** In place of a listener's key: the entry for all rows. Its digest is the buckets, each as its number and its sum. */
const ROWS = "rows/1";
const BUCKET_BYTES = 5;

/** The handlers in rows are summed up in this many buckets, by key and by what they read, so that a list of any length takes at most 1,280 bytes. */
const BUCKETS = 256;

/** The digests of one view's handlers, by which a rebuilt view tells whether a waiting event still means the same. */
export class Digests {
  /** Those outside rows. One that is left out has 0, and has had it all along. */
  private single: Map<string, [digest: number, since: number]> | undefined;
  private buckets: Map<number, number> | undefined;
  private rowsSince = 0;
  /** For handlers that cannot be looked into. No other view has the same. */
  private unknown = randomInt(1, 2 ** 31);
  /** How many times they have changed, and how many of those have been asked for. */
  private changes = 0;
  private taken = 0;

  /** For the same view with new ids. */
  successor(): Digests {
    const next = new Digests();
    next.unknown = this.unknown;
    return next;
  }

  /** Whether anything has changed since this was last asked. */
  takeChanged(): boolean {
    const hasChanged = this.changes !== this.taken;
    this.taken = this.changes;
    return hasChanged;
  }

  add(elements: MountedElement[]): void {
    const places = new RowHashes();
    for (const element of elements) {
      const place = places.of(element);
      if (place !== undefined) this.setRow(element, place);
      else for (const listener of listenersOf(element)) this.setSingle(listener, 0);
    }
  }

  /**
   * `since` is the patch that shows the change, or 0 for the user's own, which does not affect their waiting events. Returns
   * whether that has changed anything.
   */
  update(listener: Listener, since: number, places: RowHashes): boolean {
    const { changes } = this;
    const place = places.of(listener.element);
    if (place === undefined) this.setSingle(listener, since);
    else {
      if (since > this.rowsSince) this.changes++;
      this.rowsSince = Math.max(this.rowsSince, since);
      this.setRow(listener.element, place);
    }
    return this.changes !== changes;
  }

  remove(element: MountedElement): void {
    if (element.digests) this.count(element.digests, -1);
    else if (this.single?.size && !rowOf(element))
      for (const listener of listenersOf(element)) if (this.single.delete(keyOfListener(listener))) this.changes++;
  }

  private setSingle(listener: Listener, since: number): void {
    const key = keyOfListener(listener);
    const digest = lastingDigest(handlerAt(listener)) ?? this.unknown;
    const [old, oldSince] = this.single?.get(key) ?? [0, 0];
    if (digest === old && !since) return;
    this.single ??= new Map();
    this.single.set(key, [digest, since || oldSince]);
    this.changes++;
  }

  private setRow(element: MountedElement, place: number): void {
    const { kinds } = element.template;
    const old = element.digests;
    element.digests = 0;
    for (let hole = 0; hole < kinds.length; hole++) {
      const value = element.values[hole];
      if (kinds[hole] === SPREAD) {
        for (const name in value as Attributes)
          if (name[0] === LISTENER_PREFIX) addToRow(element, (value as Attributes)[name], place);
      } else if (kinds[hole] >= LISTENER) addToRow(element, value, place);
    }
    if (old && String(old) === String(element.digests)) return;
    this.count(old, -1);
    this.count(element.digests, 1);
  }

  private count(digests: number | number[], sign: number): void {
    if (typeof digests !== "number") for (const digest of digests) this.count(digest, sign);
    else if (digests) {
      const bucket = digests & (BUCKETS - 1);
      this.buckets ??= new Map();
      this.buckets.set(bucket, ((this.buckets.get(bucket) ?? 0) + sign * (digests >> 8)) | 0);
      this.changes++;
    }
  }

  save(): SavedDigest[] {
    const saved = Array.from(this.single ?? [], ([key, [digest, since]]): SavedDigest => [key, digest, since]);
    const buckets = [...(this.buckets ?? [])].filter(([, sum]) => sum);
    if (!buckets.length && !this.rowsSince) return saved;
    const bytes = Buffer.alloc(buckets.length * BUCKET_BYTES);
    for (const [index, [bucket, sum]] of buckets.entries())
      bytes.writeInt32LE(sum, bytes.writeUInt8(bucket, index * BUCKET_BYTES));
    return [...saved, [ROWS, bytes.toString("base64"), this.rowsSince]];
  }

  /** For the browser to compare by. It gets no digest, from which it could guess a value that the page does not show. */
  compareWith(saved: SavedDigest[], elements: MountedElement[]): Pick<Redraw, "before" | "after" | "rowsSince"> {
    const numbers = new Map<unknown, number>([[0, 0]]);
    const numberOf = (digest: unknown): number => numbers.get(digest) ?? numbers.set(digest, numbers.size).size - 1;
    const [, packed = "", rowsSince = 0] = saved.find(([key]) => key === ROWS) ?? [];
    const bytes = Buffer.from(String(packed), "base64");
    const buckets = new Map<number, number>();
    for (let at = 0; at < bytes.length; at += BUCKET_BYTES) buckets.set(bytes[at], bytes.readInt32LE(at + 1));
    const places = new RowHashes();
    const after: Redraw["after"] = {};
    for (const element of elements) {
      const place = places.of(element);
      for (const listener of listenersOf(element)) {
        const key = keyOfListener(listener);
        const handler = handlerAt(listener);
        const bucket = bucketOf(handler, place ?? 0);
        if (place === undefined) after[key] = numberOf(this.single?.get(key)?.[0] ?? 0);
        else if (
          lastingDigest(handler) === undefined ||
          (buckets.get(bucket) ?? 0) !== (this.buckets?.get(bucket) ?? 0)
        )
          after[key] = CHANGED;
      }
    }
    const singles = saved.filter(([key]) => key !== ROWS);
    const before = Object.fromEntries(singles.map(([key, digest, since]) => [key, [numberOf(digest), since]]));
    return { before: before as Redraw["before"], after, rowsSince };
  }
}

/** Equals no number in `before`. */
const CHANGED = -1;

function bucketOf(handler: unknown, place: number): number {
  let closure = closureInHole(handler);
  // A wrapper of Pagewire's own has no code of the app's.
  while (closure?.[0].isPartial && typeof closure[1] === "function") closure = closureInHole(closure[1]);
  return mix(place, closure?.[0].shape ?? 0) & (BUCKETS - 1);
}

/** A digest in a row has its bucket in its lowest bits. An opaque handler has none, as it never counts as the same. */
function addToRow(element: MountedElement, handler: unknown, place: number): void {
  const lasting = lastingDigest(handler);
  if (!lasting) return;
  const digest = (mix(place, lasting) & -BUCKETS) | bucketOf(handler, place);
  element.digests = element.digests ? [element.digests, digest].flat() : digest;
}

/** Hashes the keys of the rows that a node is in, or their indexes. It is quick for nodes that come in document order. */
export class RowHashes {
  private cursors: Map<MountedList, number> | undefined;

  /** Undefined outside rows. */
  of(node: Mounted): number | undefined {
    let place: number | undefined;
    for (let item = node, list = item.parent; list; item = list, list = list.parent) {
      if (list.kind !== ITEMS || list.fixed) continue;
      const key = item.key ?? this.indexIn(list, item);
      place = mix(place ?? 0, typeof key === "number" ? digestOf(key) : hash(String(key)));
    }
    return place;
  }

  private indexIn(list: MountedList, item: Mounted): number {
    this.cursors ??= new Map();
    const { items } = list;
    const ahead = items.indexOf(item, this.cursors.get(list));
    const index = ahead < 0 ? items.indexOf(item) : ahead;
    this.cursors.set(list, index);
    return index;
  }
}
