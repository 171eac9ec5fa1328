import { inspect } from "node:util";
import { isExactly } from "../values/classes.ts";
import { hasSameKeys, isRecord, isSameInstance, MAX_DEPTH, matcher } from "../values/structural-sharing.ts";

function refuse(): never {
  throw new TypeError("A query's result is shared by all its viewers, and cannot be changed. Change a copy.");
}

function refusing(names: string[]): PropertyDescriptorMap {
  return Object.fromEntries(names.map((name) => [name, { value: refuse }]));
}

const DATE_SETTERS = refusing(Object.getOwnPropertyNames(Date.prototype).filter((name) => name.startsWith("set")));
const COLLECTION_SETTERS = refusing(["set", "add", "delete", "clear"]);

function fingerprint(instance: object): string {
  return inspect(instance, { depth: 4, maxArrayLength: 1000, breakLength: Number.POSITIVE_INFINITY });
}

/** A frozen copy of a query's result, made of the last one's objects wherever those are equal. */
export class Snapshot {
  readonly value: unknown;
  /** Instances of classes can be neither copied nor frozen without breaking some. They are watched instead. */
  private readonly instances = new Map<object, string>();
  /** Those of the last snapshot, while this one is being made. */
  private last: Map<object, string> | undefined;
  /** Counts instances that the last snapshot had too. Each may have changed in place, so whatever holds one is new. */
  private renewed = 0;

  constructor(result: unknown, last: Snapshot | undefined) {
    this.last = last?.instances;
    this.value = this.copy(last?.value, result, 0);
    this.last = undefined;
  }

  /** An instance that is no longer as it was read. */
  findChanged(): object | undefined {
    for (const [instance, print] of this.instances) if (fingerprint(instance) !== print) return instance;
    return undefined;
  }

  /** Whether the value may show something else than the last, even where its objects are the same. */
  get hasOldInstances(): boolean {
    return this.renewed > 0;
  }

  get hasInstances(): boolean {
    return this.instances.size > 0;
  }

  private copy(old: unknown, next: unknown, depth: number): unknown {
    if (typeof next !== "object" || next === null) return next;
    if (depth > MAX_DEPTH) throw new RangeError(`Its result holds itself, or is nested more than ${MAX_DEPTH} deep.`);
    if (Array.isArray(next)) return this.copyItems(old, next, depth + 1);
    if (isRecord(next)) return this.copyRecord(old, next, depth + 1);
    if (isExactly(next, Map) || isExactly(next, Set)) return this.copyCollection(old, next, depth + 1);
    const isKnown = old !== next && isSameInstance(old, next);
    if (isExactly(next, Date))
      return isKnown ? old : Object.freeze(Object.defineProperties(new Date(next), DATE_SETTERS));
    const print = fingerprint(next);
    // The old one may equal this one only because the app has changed it.
    const instance = isKnown && print === this.last?.get(old) ? old : next;
    this.instances.set(instance, print);
    if (this.last?.has(next)) this.renewed++;
    return instance;
  }

  private copyItems(old: unknown, next: unknown[], depth: number): unknown {
    const { renewed } = this;
    const match = matcher(old, next.length);
    const items = Array.from(next, (item, index) => this.copy(match(item, index), item, depth));
    const isEqual =
      Array.isArray(old) && old.length === items.length && items.every((item, index) => Object.is(item, old[index]));
    return isEqual && renewed === this.renewed ? old : Object.freeze(items);
  }

  private copyRecord(old: unknown, next: Record<string, unknown>, depth: number): unknown {
    const { renewed } = this;
    const keys = Object.keys(next);
    const before = isRecord(old) ? old : undefined;
    const record = { ...next };
    let isEqual = hasSameKeys(old, keys);
    for (const key of keys) {
      if (typeof record[key] === "object") record[key] = this.copy(before?.[key], record[key], depth);
      isEqual &&= Object.is(record[key], before?.[key]);
    }
    return isEqual && renewed === this.renewed ? old : Object.freeze(record);
  }

  private copyCollection(old: unknown, next: Set<unknown> | Map<unknown, unknown>, depth: number): unknown {
    const { renewed } = this;
    const before = old instanceof next.constructor ? (old as typeof next) : undefined;
    const copy =
      next instanceof Map
        ? new Map(
            Array.from(next, ([key, value]) => [
              key,
              this.copy((before as typeof next | undefined)?.get(key), value, depth),
            ]),
          )
        : new Set(Array.from(next, (value) => this.copy(undefined, value, depth)));
    const [parts, oldParts] = [copy, before].map((each) => [...(each?.entries() ?? [])].flat());
    const isEqual = before?.size === copy.size && parts.every((part, index) => Object.is(part, oldParts[index]));
    return isEqual && renewed === this.renewed ? old : Object.freeze(Object.defineProperties(copy, COLLECTION_SETTERS));
  }
}
