import { types } from "node:util";
import { Encoder, Tag } from "cbor-x";
import { errorFields } from "../foundation/error-fields.ts";
import { classWithPrototype, isExactly } from "./classes.ts";
import * as format from "./format-2.ts";

/** A value that would not come back as it is. The message says what it holds, such as "a function". */
export class Unsavable extends Error {}

const encoder = new Encoder({ useRecords: false, variableMapSize: true, tagUint8Array: false });

const ERROR_NAMES = new Map<unknown, string>(
  Object.entries(format.ERRORS).map(([name, { prototype }]) => [prototype, name]),
);

/** `cbor-x` reads these from an object that it writes, or will not give them back. */
const SPECIAL_KEYS = new Set(["__proto__", "constructor", "toJSON", "hasOwnProperty"]);

/** Each object in a value, with its number. */
export type Numbering = Map<object, number>;

/** Writes a value in format 2, or throws {@link Unsavable}. */
export function encodeValue(value: unknown, numbering?: Numbering): Buffer {
  try {
    const isObject = typeof value === "object" && value !== null;
    return encoder.encode(simplify(value, isObject ? (numbering ?? new Map()) : NO_OBJECTS));
  } catch (cause) {
    if (cause instanceof Unsavable) throw cause;
    const isTooDeep = cause instanceof RangeError && cause.message.includes("call stack");
    throw new Unsavable(isTooDeep ? "objects that are nested too deeply" : "a property that throws when it is read", {
      cause,
    });
  }
}

const NO_OBJECTS: Numbering = new Map();

function tagged(kind: number, parts: unknown[] = []): Tag {
  return new Tag([kind, ...parts], format.TAG);
}

/** The value as plain CBOR data. Parts that are that already are not copied. */
function simplify(value: unknown, seen: Numbering): unknown {
  switch (typeof value) {
    case "string":
      // A UTF-8 decoder may swallow a leading byte-order mark.
      return value.isWellFormed() && value[0] !== "\uFEFF"
        ? value
        : tagged(format.RAW_STRING, [Buffer.from(value, "utf16le")]);
    case "number":
      return Object.is(value, -0) ? tagged(format.NEGATIVE_ZERO) : value;
    case "bigint":
      return tagged(format.BIGINT, [String(value)]);
    case "object":
      return value && simplifyObject(value, seen);
    case "function":
    case "symbol":
      throw new Unsavable(`a ${typeof value}`);
    default:
      return value;
  }
}

function simplifyAll(values: unknown[], seen: Numbering): unknown[] {
  let result = values;
  for (let index = 0; index < values.length; index++) {
    const simple = simplify(values[index], seen);
    if (simple === values[index]) continue;
    if (result === values) result = values.slice();
    result[index] = simple;
  }
  return result;
}

function simplifyObject(value: object, seen: Numbering): unknown {
  const number = seen.get(value);
  if (number !== undefined) return tagged(format.REFERENCE, [number]);
  seen.set(value, seen.size);
  if (types.isProxy(value)) throw new Unsavable("a proxy");
  const prototype = Object.getPrototypeOf(value);
  if (prototype === Object.prototype) return simplifyRecord(value as Record<string, unknown>, seen);
  if (isExactly(value, Array) && isPlainArray(value)) return simplifyAll(value, seen);
  const [kind, parts] = partsOf(value, prototype);
  // Bytes are written as they are, and are no object of the value.
  if (kind === format.BINARY) return tagged(kind, parts);
  const simple = simplifyAll(parts, seen);
  if (kind === format.INSTANCE && refersTo(simple, seen.get(value)))
    throw new Unsavable(`a ${parts[0]} that holds itself`);
  return tagged(kind, simple);
}

/** Whether simplified data holds a reference to this object. */
function refersTo(simple: unknown, number: number | undefined): boolean {
  if (simple instanceof Tag && simple.value[0] === format.REFERENCE) return simple.value[1] === number;
  if (typeof simple !== "object" || simple === null || simple instanceof Uint8Array) return false;
  return Object.values(simple).some((part) => refersTo(part, number));
}

/** Listing a long array's keys would cost more than writing it, so only a short one is searched for named properties. */
function isPlainArray(array: unknown[]): boolean {
  for (let index = 0; index < array.length; index++) if (array[index] === undefined && !(index in array)) return false;
  return array.length > 16 || Object.keys(array).length === array.length;
}

function simplifyRecord(record: Record<string, unknown>, seen: Numbering): unknown {
  const keys = Object.keys(record);
  for (const key of keys) {
    if (SPECIAL_KEYS.has(key) || !key.isWellFormed()) {
      return tagged(format.ENTRIES, simplifyAll(Object.entries(record).flat(), seen));
    }
  }
  let result = record;
  for (const key of keys) {
    const inner = record[key];
    const simple = simplify(inner, seen);
    if (simple === inner) continue;
    if (result === record) result = { ...record };
    result[key] = simple;
  }
  return result;
}

function partsOf(value: object, prototype: object | null): [kind: number, parts: unknown[]] {
  if (prototype === null) return [format.ENTRIES, Object.entries(value).flat()];
  const registered = classWithPrototype(prototype);
  if (registered) return [format.INSTANCE, [registered.name, registered.save(value)]];
  if (isExactly(value, Array)) return [format.ODD_ARRAY, [value.length, ...Object.entries(value).flat()]];
  if (isExactly(value, Map)) return [format.MAP, [...value].flat()];
  if (isExactly(value, Set)) return [format.SET, [...value]];
  if (isExactly(value, Date)) return [format.DATE, [value.getTime()]];
  if (isExactly(value, RegExp)) return [format.REGEXP, [value.source, value.flags]];
  if (isExactly(value, ArrayBuffer)) return [format.BINARY, ["ArrayBuffer", Buffer.from(value)]];
  if (ArrayBuffer.isView(value)) {
    const name = Buffer.isBuffer(value) ? "Buffer" : Reflect.get(value, Symbol.toStringTag);
    return [format.BINARY, [name, Buffer.from(value.buffer, value.byteOffset, value.byteLength)]];
  }
  const errorName = ERROR_NAMES.get(prototype);
  if (!errorName) throw new Unsavable(`an instance of ${prototype.constructor?.name || "a class"}`);
  const { message, stack, cause } = errorFields(value);
  return [format.ERROR, [errorName, String(message), stack, ...("cause" in value ? [cause] : [])]];
}
