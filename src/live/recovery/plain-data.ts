import { DefaultDeserializer } from "node:v8";

const LEAVES = new Set<unknown>(
  [Date, RegExp, ArrayBuffer, Error, TypeError, RangeError, SyntaxError].map(({ prototype }) => prototype),
);

/**
 * Says what in a value would not come back from a checkpoint as it went in, or undefined if all of it would. V8 throws
 * for functions by itself, but silently turns an instance of a class into a plain object.
 */
export function findUnsavable(root: unknown): string | undefined {
  try {
    return search(root);
  } catch {
    return "a property that throws when it is read";
  }
}

function search(root: unknown): string | undefined {
  const seen = new Set<object>();
  const stack = [root];
  while (stack.length) {
    const value = stack.pop();
    if (typeof value === "function" || typeof value === "symbol") return `a ${typeof value}`;
    if (typeof value !== "object" || value === null || seen.has(value)) continue;
    seen.add(value);
    const prototype = Object.getPrototypeOf(value);
    if (prototype === Object.prototype || prototype === null) for (const item of Object.values(value)) stack.push(item);
    else if (prototype === Array.prototype || prototype === Set.prototype)
      for (const item of value as []) stack.push(item);
    else if (prototype === Map.prototype) for (const entry of value as Map<unknown, unknown>) stack.push(...entry);
    else if (!LEAVES.has(prototype) && !ArrayBuffer.isView(value)) {
      return `an instance of ${prototype.constructor?.name || "a class"}`;
    }
  }
  return undefined;
}

/** Node's own reader makes typed arrays that are windows on its input, so that their `buffer` has other data too. */
class CopyingReader extends DefaultDeserializer {
  _readHostObject(): ArrayBufferView {
    const view = (DefaultDeserializer.prototype as CopyingReader)._readHostObject.call(this);
    const own = view.buffer.slice(view.byteOffset, view.byteOffset + view.byteLength);
    return Buffer.isBuffer(view) ? Buffer.from(own) : Reflect.construct(view.constructor, [own]);
  }
}

/** Reads what `serialize` of `node:v8` wrote. */
export function readPlainData(bytes: Uint8Array): unknown {
  const reader = new CopyingReader(bytes);
  reader.readHeader();
  return reader.readValue();
}
