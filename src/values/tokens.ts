import { types } from "node:util";
import { errorFields } from "../foundation/error-fields.ts";
import { classWithPrototype, isExactly } from "./classes.ts";
import * as format from "./format-2.ts";

/** A value that would not come back as it is. The message says what it holds, such as "a function". */
export class Unsavable extends Error {}

/** The start of a CBOR array, map or tag. */
export interface Head {
  readonly major: number;
  readonly argument: number;
}

/** One item of CBOR, without the items inside it. Two that are `===` have the same bytes. */
export type Token = Head | Buffer | string | number | boolean | null | undefined;

/** Each object in a value, with its number. */
export type Numbering = Map<object, number>;

function headsOf(major: number): (argument: number) => Head {
  const short = Array.from({ length: 64 }, (_, argument) => ({ major, argument }));
  return (argument) => short[argument] ?? { major, argument };
}

const arrayHead = headsOf(4);
const mapHead = headsOf(5);
const TAG_HEAD: Head = { major: 6, argument: format.TAG };

const ERROR_NAMES = new Map<unknown, string>(
  Object.entries(format.ERRORS).map(([name, { prototype }]) => [prototype, name]),
);

/** `cbor-x` will not give these back as they are, or earlier releases could not write them. */
const SPECIAL_KEYS = new Set(["__proto__", "constructor", "toJSON", "hasOwnProperty"]);

/** A value in format 2, as a flat list. Throws {@link Unsavable}. */
export function tokensOf(value: unknown, numbering?: Numbering): Token[] {
  const flattener = new Flattener(numbering);
  try {
    flattener.add(value);
    return flattener.tokens;
  } catch (cause) {
    if (cause instanceof Unsavable) throw cause;
    const isTooDeep = cause instanceof RangeError && cause.message.includes("call stack");
    throw new Unsavable(isTooDeep ? "objects that are nested too deeply" : "a property that throws when it is read", {
      cause,
    });
  }
}

class Flattener {
  readonly tokens: Token[] = [];
  private seen: Numbering | undefined;
  /** The keys of the last plain object, which the next one in a list has too. */
  private checkedKeys: string[] = [];
  /** The instances whose data is being added, with the names of their classes. */
  private instances: Map<object, unknown> | undefined;

  constructor(numbering: Numbering | undefined) {
    this.seen = numbering;
  }

  add(value: unknown): void {
    // A UTF-8 decoder may swallow a leading byte-order mark.
    if (typeof value === "string" && (!value.isWellFormed() || value.charCodeAt(0) === 0xfeff))
      this.addBytes(format.RAW_STRING, [], Buffer.from(value, "utf16le"));
    else if (typeof value === "object" && value !== null) this.addObject(value);
    else if (typeof value === "bigint") this.addTagged(format.BIGINT, [String(value)]);
    else if (typeof value === "function" || typeof value === "symbol") throw new Unsavable(`a ${typeof value}`);
    else if (value === 0 && 1 / value < 0) this.addTagged(format.NEGATIVE_ZERO, []);
    else this.tokens.push(value as Token);
  }

  private addTagged(kind: number, parts: unknown[]): void {
    this.tokens.push(TAG_HEAD, arrayHead(parts.length + 1), kind);
    for (const part of parts) this.add(part);
  }

  /** Bytes are written as they are, and are no object of the value. */
  private addBytes(kind: number, names: string[], bytes: Buffer): void {
    this.tokens.push(TAG_HEAD, arrayHead(names.length + 2), kind, ...names, bytes);
  }

  private addObject(value: object): void {
    this.seen ??= new Map();
    const { seen } = this;
    const number = seen.get(value);
    if (number === undefined) {
      seen.set(value, seen.size);
      this.addContent(value);
    } else if (this.instances?.has(value)) throw new Unsavable(`a ${this.instances.get(value)} that holds itself`);
    else this.addTagged(format.REFERENCE, [number]);
  }

  private addContent(value: object): void {
    if (types.isProxy(value)) throw new Unsavable("a proxy");
    const prototype = Object.getPrototypeOf(value);
    if (prototype === Object.prototype) this.addRecord(value as Record<string, unknown>);
    else if (isExactly(value, Array) && isPlainArray(value)) this.addArray(value);
    else if (!classWithPrototype(prototype) && isBinary(value)) this.addBytes(format.BINARY, ...binaryParts(value));
    else {
      const [kind, parts] = partsOf(value, prototype);
      if (kind === format.INSTANCE) this.instances = (this.instances ?? new Map()).set(value, parts[0]);
      this.addTagged(kind, parts);
      this.instances?.delete(value);
    }
  }

  private addArray(array: unknown[]): void {
    const { length } = array;
    this.tokens.push(arrayHead(length));
    for (let index = 0; index < length; index++) this.add(array[index]);
  }

  private addRecord(record: Record<string, unknown>): void {
    const keys = Object.keys(record);
    for (let index = 0; index < keys.length; index++) {
      const key = keys[index];
      if (key !== this.checkedKeys[index] && (SPECIAL_KEYS.has(key) || !key.isWellFormed())) {
        this.addTagged(format.ENTRIES, Object.entries(record).flat());
        return;
      }
    }
    this.checkedKeys = keys;
    this.tokens.push(mapHead(keys.length));
    for (let index = 0; index < keys.length; index++) {
      this.tokens.push(keys[index]);
      this.add(record[keys[index]]);
    }
  }
}

/** Listing a long array's keys would cost more than writing it, so only a short one is searched for named properties. */
function isPlainArray(array: unknown[]): boolean {
  for (let index = 0; index < array.length; index++) if (array[index] === undefined && !(index in array)) return false;
  return array.length > 16 || Object.keys(array).length === array.length;
}

function isBinary(value: object): value is ArrayBuffer | ArrayBufferView {
  return isExactly(value, ArrayBuffer) || ArrayBuffer.isView(value);
}

/** The bytes are a new Buffer each time, as they may have changed in place. */
function binaryParts(value: ArrayBuffer | ArrayBufferView): [names: string[], bytes: Buffer] {
  if (!ArrayBuffer.isView(value)) return [["ArrayBuffer"], Buffer.from(value)];
  const name = Buffer.isBuffer(value) ? "Buffer" : Reflect.get(value, Symbol.toStringTag);
  return [[name], Buffer.from(value.buffer, value.byteOffset, value.byteLength)];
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
  const errorName = ERROR_NAMES.get(prototype);
  if (!errorName) throw new Unsavable(`an instance of ${prototype.constructor?.name || "a class"}`);
  const { message, stack, cause } = errorFields(value);
  return [format.ERROR, [errorName, String(message), stack, ...("cause" in value ? [cause] : [])]];
}
