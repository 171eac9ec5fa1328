import { isDeepStrictEqual, types } from "node:util";
import { classWithPrototype } from "./classes.ts";
import { mayHavePrivateFields } from "./private-fields.ts";

// Structural sharing. New data mostly equals the last, and keeping the old objects for those parts lets a comparison by
// identity skip them.

type Fields = Record<string, unknown>;

export const MAX_DEPTH = 64;

export function isRecord(value: unknown): value is Fields {
  if (typeof value !== "object" || value === null) return false;
  const prototype = Object.getPrototypeOf(value);
  return prototype === Object.prototype || prototype === null;
}

function idOf(item: unknown): unknown {
  if (!isRecord(item)) return undefined;
  const id = item.id ?? item._id ?? item.uuid ?? item.slug ?? item.key;
  return typeof id === "object" ? scalarOf(id as object) : id;
}

/** Finds the old item that each new one continues: by its id, or else by its index from either end. */
export function matcher(old: unknown, length: number): (item: unknown, index: number) => unknown {
  if (!Array.isArray(old)) return () => undefined;
  let byId: Map<unknown, unknown> | undefined;
  return (item, index) => {
    const id = idOf(item);
    if (id === undefined) return looksAlike(old[index], item) ? old[index] : old[index + old.length - length];
    if (id === idOf(old[index])) return old[index];
    byId ??= new Map(old.map((each) => [idOf(each), each]));
    return byId.get(id);
  };
}

function looksAlike(a: unknown, b: unknown): boolean {
  if (!isRecord(a) || !isRecord(b)) return true;
  for (const key in b) return a[key] === b[key] || typeof b[key] === "object";
  return true;
}

/** What an instance stands for that is one value, such as a date or a decimal. */
function scalarOf(object: object): unknown {
  if (object instanceof Date) return object.getTime();
  const { toJSON } = object as { toJSON?: unknown };
  const saved = classWithPrototype(Object.getPrototypeOf(object))?.save(object);
  const value =
    saved ?? (typeof toJSON === "function" && !ArrayBuffer.isView(object) ? toJSON.call(object) : undefined);
  return Object(value) === value ? undefined : (value ?? undefined);
}

export function isSameInstance(old: unknown, next: object): old is object {
  if (typeof old !== "object" || !old || Object.getPrototypeOf(old) !== Object.getPrototypeOf(next)) return false;
  if (next instanceof Uint8Array) return Buffer.compare(old as Uint8Array, next) === 0;
  const scalar = scalarOf(next);
  if (scalar === undefined || !Object.is(scalar, scalarOf(old))) return false;
  const prototype = Object.getPrototypeOf(next);
  if (prototype === Date.prototype || classWithPrototype(prototype)) return true;
  // `toJSON` may round, or leave things out. So the fields have to agree too, and all have to be there to be compared.
  const [before, fields] = [old, next].map(Object.getOwnPropertyDescriptors);
  return Reflect.ownKeys(fields).length > 0 && !mayHavePrivateFields(prototype) && isDeepStrictEqual(before, fields);
}

export function hasSameKeys(old: unknown, keys: string[]): old is Fields {
  if (!isRecord(old)) return false;
  let count = 0;
  for (const key in old) if (key !== keys[count++]) return false;
  return count === keys.length;
}

/**
 * `next`, with the objects of `old` where those are equal. Neither is changed. An object that both have may have been changed
 * in place, so whatever holds one stays new.
 */
export function shareStructure(old: unknown, next: unknown): unknown {
  try {
    return keep(old, next, new Set());
  } catch {
    // It holds itself, or has a getter that throws.
    return next;
  }
}

/** The usual case, with little allocation: plain objects with the same primitives in the same order. */
function isSameRow(old: Fields, next: Fields): boolean {
  if (Object.getPrototypeOf(next) !== Object.prototype || Object.getPrototypeOf(old) !== Object.prototype) return false;
  // The two together are three times as quick as `Reflect.ownKeys`.
  if (Object.getOwnPropertySymbols(next).length) return false;
  const keys = Object.getOwnPropertyNames(next);
  let count = 0;
  for (const key in old) {
    const value = old[key];
    if (key !== keys[count++] || (typeof value === "object" && value !== null) || !Object.is(value, next[key]))
      return false;
  }
  return count === keys.length;
}

function keep(old: unknown, next: unknown, above: Set<object>): unknown {
  if (old === next || typeof next !== "object" || !next || typeof old !== "object" || !old) return next;
  const isArray = Array.isArray(next);
  if (types.isProxy(next)) return next;
  if (!isArray && isSameRow(old as Fields, next as Fields)) return old;
  if (!isArray && !isRecord(next)) return isSameInstance(old, next) ? old : next;
  if (above.has(next) || above.size > MAX_DEPTH) throw new RangeError("Nested too deeply");
  if (Object.getPrototypeOf(old) !== Object.getPrototypeOf(next) || (isArray && next.constructor !== Array))
    return next;
  const keys = isArray ? undefined : Object.keys(next);
  if (keys && Reflect.ownKeys(next).length !== keys.length) return next;
  const length = keys?.length ?? (next as unknown[]).length;
  const match = isArray ? matcher(old, length) : undefined;
  let isEqual = keys ? hasSameKeys(old, keys) : (old as unknown[]).length === length;
  let result = next as Fields;
  for (let index = 0; index < length; index++) {
    const key = keys ? keys[index] : index;
    const value = (next as Fields)[key];
    const before = (old as Fields)[key];
    if (typeof value !== "object" || value === null) {
      isEqual &&= Object.is(before, value);
      continue;
    }
    const kept = keep(match ? match(value, index) : before, value, above.add(next));
    isEqual &&= kept === before && (kept !== value || Object.isFrozen(value));
    if (kept === value || key === "__proto__") continue;
    if (result === next) result = Object.setPrototypeOf(isArray ? [...next] : { ...next }, Object.getPrototypeOf(next));
    result[key] = kept;
  }
  above.delete(next);
  return isEqual ? old : result;
}
