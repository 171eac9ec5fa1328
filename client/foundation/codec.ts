/** The subset of CBOR that the protocol uses: numbers, strings, bytes, arrays, string-keyed maps, booleans and null. */

// An item's first byte has its major type in the upper three bits, and in the rest its length or how that follows.
const UNSIGNED = 0;
const NEGATIVE = 1;
const BYTES = 2;
const TEXT = 3;
const ARRAY = 4;
const MAP = 5;
const SIMPLE = 7;

const LENGTH_BITS = 5;
const LENGTH_MASK = 31;
const IN_ONE_BYTE = 24;
const IN_TWO_BYTES = 25;
const IN_FOUR_BYTES = 26;

// These items are their first byte alone, but for the eight that follow FLOAT.
const FALSE = 0xf4;
const TRUE = 0xf5;
const NULL = 0xf6;
const FLOAT = 0xfb;

const utf8 = new TextDecoder("utf-8", { ignoreBOM: true });

export function decode(buffer: ArrayBuffer): unknown {
  const view = new DataView(buffer);
  let at = 0;
  function read(): unknown {
    const head = view.getUint8(at++);
    const major = head >> LENGTH_BITS;
    let length = head & LENGTH_MASK;
    if (head === FLOAT) {
      at += 8;
      return view.getFloat64(at - 8);
    }
    if (major === SIMPLE) return head < NULL ? head === TRUE : null;
    if (length >= IN_ONE_BYTE) {
      let bytes = 1 << (length - IN_ONE_BYTE);
      for (length = 0; bytes--; ) length = length * 256 + view.getUint8(at++);
    }
    if (major === UNSIGNED) return length;
    if (major === NEGATIVE) return -1 - length;
    if (major === BYTES || major === TEXT) {
      const bytes = new Uint8Array(buffer, at, length);
      at += length;
      return major === TEXT ? utf8.decode(bytes) : bytes;
    }
    const items = [];
    while (major === ARRAY && length--) items.push(read());
    return major === ARRAY ? items : Object.fromEntries(Array.from({ length }, () => [read(), read()]));
  }
  return read();
}

export function encode(root: unknown): Uint8Array<ArrayBuffer> {
  const parts: ArrayLike<number>[] = [];
  let size = 0;
  function add(bytes: ArrayLike<number>): void {
    parts.push(bytes);
    size += bytes.length;
  }
  function head(major: number, length: number): void {
    const type = major << LENGTH_BITS;
    if (length < IN_ONE_BYTE) add([type | length]);
    else if (length < 2 ** 16) add([type | IN_TWO_BYTES, length >> 8, length]);
    else add([type | IN_FOUR_BYTES, length >> 24, length >> 16, length >> 8, length]);
  }
  function write(value: unknown): void {
    if (typeof value === "number") {
      if (value >>> 0 === value) head(UNSIGNED, value);
      else add([FLOAT, ...new Uint8Array(new Float64Array([value]).buffer).reverse()]);
    } else if (typeof value === "string" || value instanceof Uint8Array) {
      const bytes = typeof value === "string" ? new TextEncoder().encode(value) : value;
      head(bytes === value ? BYTES : TEXT, bytes.length);
      add(bytes);
    } else if (Array.isArray(value)) {
      head(ARRAY, value.length);
      value.forEach(write);
    } else if (value && value !== true) {
      const entries = Object.entries(value);
      head(MAP, entries.length);
      entries.flat().forEach(write);
    } else add([value == null ? NULL : value ? TRUE : FALSE]);
  }
  write(root);
  const bytes = new Uint8Array(size);
  size = 0;
  for (const part of parts) {
    bytes.set(part, size);
    size += part.length;
  }
  return bytes;
}
