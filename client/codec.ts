/** The subset of CBOR that the protocol uses: numbers, strings, bytes, arrays, string-keyed maps, booleans and null. */

const utf8 = new TextDecoder("utf-8", { ignoreBOM: true });

export function decode(buffer: ArrayBuffer): unknown {
  const view = new DataView(buffer);
  let at = 0;
  function read(): unknown {
    const head = view.getUint8(at++);
    const major = head >> 5;
    let length = head & 31;
    if (head === 251) {
      at += 8;
      return view.getFloat64(at - 8);
    }
    if (major === 7) return length < 22 ? length === 21 : null;
    if (length > 23) {
      let bytes = 1 << (length - 24);
      for (length = 0; bytes--; ) length = length * 256 + view.getUint8(at++);
    }
    if (major < 2) return major ? -1 - length : length;
    if (major < 4) {
      const bytes = new Uint8Array(buffer, at, length);
      at += length;
      return major === 3 ? utf8.decode(bytes) : bytes;
    }
    const items = [];
    while (length--) items.push(major === 4 ? read() : [read(), read()]);
    return major === 4 ? items : Object.fromEntries(items as [string, unknown][]);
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
    const type = major << 5;
    if (length < 24) add([type | length]);
    else if (length < 65536) add([type | 25, length >> 8, length]);
    else add([type | 26, length >> 24, length >> 16, length >> 8, length]);
  }
  function write(value: unknown): void {
    if (typeof value === "number") {
      if (value >>> 0 === value) head(0, value);
      else add([251, ...new Uint8Array(new Float64Array([value]).buffer).reverse()]);
    } else if (typeof value === "string" || value instanceof Uint8Array) {
      const bytes = typeof value === "string" ? new TextEncoder().encode(value) : value;
      head(bytes === value ? 2 : 3, bytes.length);
      add(bytes);
    } else if (Array.isArray(value)) {
      head(4, value.length);
      value.forEach(write);
    } else if (value && value !== true) {
      const entries = Object.entries(value);
      head(5, entries.length);
      entries.flat().forEach(write);
    } else add([value == null ? 246 : value ? 245 : 244]);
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
