/**
 * Format 2 of a value: CBOR, in which whatever CBOR has no exact word for is one tag around `[kind, ...parts]`. Objects
 * are numbered in the order in which they begin. The numbers in this file are stored, and must never change.
 */

/** From CBOR's unassigned range, so that no extension of `cbor-x` reads it. */
export const TAG = 45_678;

/** `number`: an object that has begun earlier. */
export const REFERENCE = 0;
export const NEGATIVE_ZERO = 1;
/** `digits` */
export const BIGINT = 2;
/** `bytes` of UTF-16, for a string with half a surrogate pair. */
export const RAW_STRING = 3;
/** `key, value, …`, for an object with a key that an encoder would take for an instruction. */
export const ENTRIES = 4;
/** `length, key, value, …`, for an array with gaps or with named properties. */
export const ODD_ARRAY = 5;
/** `key, value, …` */
export const MAP = 6;
/** `value, …` */
export const SET = 7;
/** `time` */
export const DATE = 8;
/** `source, flags` */
export const REGEXP = 9;
/** `class name, bytes`, for an ArrayBuffer or any view of one. Numbers of several bytes are little-endian. */
export const BINARY = 10;
/** `class name, message, stack, cause?` */
export const ERROR = 11;
/** `registered name, data` */
export const INSTANCE = 12;

export const ERRORS: Record<string, ErrorConstructor> = {
  Error,
  EvalError,
  RangeError,
  ReferenceError,
  SyntaxError,
  TypeError,
  URIError,
};

/** Makes an ArrayBuffer or a view of one, with memory of its own. */
export function binaryOf(name: string, bytes: Uint8Array): object {
  const { buffer } = new Uint8Array(bytes);
  if (name === "ArrayBuffer") return buffer;
  if (name === "Buffer") return Buffer.from(buffer);
  if (!/^(?:DataView|(?:Big)?(?:Int|Uint|Float)\d+(?:Clamped)?Array)$/.test(name)) throw new TypeError(`No ${name}.`);
  return Reflect.construct(Reflect.get(globalThis, name), [buffer]);
}

/** Unlike an assignment, it takes `__proto__` for a name like any other. */
export function define(target: object, key: string, value: unknown, enumerable = true): void {
  Object.defineProperty(target, key, { value, enumerable, writable: true, configurable: true });
}
