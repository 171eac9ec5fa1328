/**
 * Reads format 1 of a value, which is what `serialize` of `node:v8` wrote. Node's own reader will not do: Node 22 cannot
 * read all that Node 20 wrote. Each item starts with a letter, and counts are varints.
 */
import { binaryOf, define, ERRORS } from "./format-2.ts";

const HEADER = 0xff;
const PADDING = 0;

/** By the number that Node writes before a view's bytes. */
const VIEWS =
  "Int8Array Uint8Array Uint8ClampedArray Int16Array Uint16Array Int32Array Uint32Array Float32Array Float64Array DataView Buffer BigInt64Array BigUint64Array Float16Array".split(
    " ",
  );

const ERROR_CLASSES: Record<string, string> = {
  E: "EvalError",
  R: "RangeError",
  F: "ReferenceError",
  S: "SyntaxError",
  T: "TypeError",
  U: "URIError",
};

/** By the position of their bits. The seventh is no flag of JavaScript's. */
const REGEXP_FLAGS = ["g", "i", "m", "y", "u", "s", "", "d", "v"];

/** No CBOR item starts with this byte. */
export function isFormat1(bytes: Uint8Array): boolean {
  return bytes[0] === HEADER;
}

export function decodeFormat1(bytes: Uint8Array): unknown {
  return new Reader(bytes).read();
}

class Reader {
  private readonly bytes: Buffer;
  private readonly objects: unknown[] = [];
  private at = 1;

  constructor(bytes: Uint8Array) {
    this.bytes = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
    // The version.
    this.count();
  }

  private take(length: number): Buffer {
    if (this.at + length > this.bytes.length) throw new RangeError("A stored value is cut short.");
    this.at += length;
    return this.bytes.subarray(this.at - length, this.at);
  }

  private count(): number {
    let count = 0;
    for (let scale = 1; ; scale *= 128) {
      const [byte] = this.take(1);
      count += (byte & 127) * scale;
      if (byte < 128) return count;
    }
  }

  private letter(): string {
    while (this.bytes[this.at] === PADDING) this.at++;
    return this.take(1).toString("latin1");
  }

  /** Passes this letter if it is the next. */
  private skips(letter: string): boolean {
    const { at } = this;
    if (this.letter() === letter) return true;
    this.at = at;
    return false;
  }

  private numbered<Value>(object: Value): Value {
    this.objects.push(object);
    return object;
  }

  /** Reads up to the closing letter, and the counts that follow it. */
  private until(end: string, counts: number, readOne: () => unknown): void {
    while (!this.skips(end)) readOne();
    for (let index = 0; index < counts; index++) this.count();
  }

  private withProperties(target: object, end: string, counts: number): object {
    this.until(end, counts, () => define(target, String(this.read()), this.read()));
    return target;
  }

  read(): unknown {
    const letter = this.letter();
    switch (letter) {
      case "_":
        return undefined;
      case "0":
        return null;
      case "T":
      case "F":
        return letter === "T";
      case "I": {
        const zigzag = this.count();
        return zigzag % 2 ? -(zigzag + 1) / 2 : zigzag / 2;
      }
      case "U":
        return this.count();
      case "N":
        return this.take(8).readDoubleLE();
      case "Z": {
        const signAndLength = this.count();
        const size = BigInt(
          `0x0${Buffer.from(this.take(signAndLength >>> 1))
            .reverse()
            .toString("hex")}`,
        );
        return signAndLength & 1 ? -size : size;
      }
      case '"':
        return this.take(this.count()).toString("latin1");
      case "c":
        return this.take(this.count()).toString("utf16le");
      case "S":
        return this.take(this.count()).toString();
      case "^":
        return this.objects[this.count()];
      default:
        return this.readObject(letter);
    }
  }

  private readObject(letter: string): unknown {
    switch (letter) {
      case "o":
        return this.withProperties(this.numbered({}), "{", 1);
      case "a":
        return this.withProperties(this.numbered(new Array(this.count())), "@", 2);
      case "A": {
        const array = this.numbered(new Array(this.count()));
        for (let index = 0; index < array.length; index++) if (!this.skips("-")) array[index] = this.read();
        return this.withProperties(array, "$", 2);
      }
      case ";": {
        const map = this.numbered(new Map());
        this.until(":", 1, () => map.set(this.read(), this.read()));
        return map;
      }
      case "'": {
        const set = this.numbered(new Set());
        this.until(",", 1, () => set.add(this.read()));
        return set;
      }
      case "D":
        return this.numbered(new Date(this.take(8).readDoubleLE()));
      case "R": {
        const source = this.read() as string;
        const bits = this.count();
        return this.numbered(new RegExp(source, REGEXP_FLAGS.filter((_, bit) => bits & (1 << bit)).join("")));
      }
      case "B":
        return this.numbered(binaryOf("ArrayBuffer", this.take(this.count())));
      case "\\":
        return this.numbered(binaryOf(VIEWS[this.count()], this.take(this.count())));
      case "r":
        return this.readError();
      default:
        throw new TypeError(`A stored value has an item of the unknown kind ${JSON.stringify(letter)}.`);
    }
  }

  /** The order of its parts is what differs between versions of Node. */
  private readError(): Error {
    const error = this.numbered(new Error());
    this.until(".", 0, () => {
      const part = this.letter();
      const property = { m: "message", s: "stack", c: "cause" }[part];
      if (property) define(error, property, this.read(), false);
      else Object.setPrototypeOf(error, ERRORS[ERROR_CLASSES[part]].prototype);
    });
    return error;
  }
}
