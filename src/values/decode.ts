import { Decoder, Tag } from "cbor-x";
import { classNamed } from "./classes.ts";
import * as format from "./format-2.ts";

const decoder = new Decoder({ useRecords: false, mapsAsObjects: true });

/**
 * Reads format 2. `objects` is filled with the value's objects by number. Any that is in it already replaces
 * the one that was written.
 */
export function decodeValue(bytes: Uint8Array, objects: object[] = []): unknown {
  return new Reviver(objects).revive(decoder.decode(bytes));
}

class Reviver {
  private readonly objects: object[];
  private count = 0;

  constructor(objects: object[]) {
    this.objects = objects;
  }

  revive(simple: unknown): unknown {
    if (typeof simple !== "object" || simple === null) return simple;
    if (simple instanceof Tag) return this.reviveTagged(simple.value[0], simple.value.slice(1));
    const record = simple as Record<string, unknown>;
    return this.build(record, () => {
      for (const key of Object.keys(record)) record[key] = this.revive(record[key]);
    });
  }

  /** An object gets its number before its content is read, which may refer to it. */
  private build(made: object, fill?: () => void): object {
    const number = this.count++;
    this.objects[number] ??= made;
    fill?.();
    return this.objects[number];
  }

  private eachPair(parts: unknown[], add: (key: string, value: unknown) => void): void {
    for (let at = 0; at < parts.length; at += 2) add(this.revive(parts[at]) as string, this.revive(parts[at + 1]));
  }

  private withEntries(target: object, parts: unknown[]): object {
    return this.build(target, () => this.eachPair(parts, (key, value) => format.define(target, key, value)));
  }

  private reviveTagged(kind: number, parts: never[]): unknown {
    const [first, second] = parts;
    switch (kind) {
      case format.REFERENCE:
        if (first in this.objects) return this.objects[first];
        throw new TypeError("A stored value refers to an object that it does not have.");
      case format.NEGATIVE_ZERO:
        return -0;
      case format.BIGINT:
        return BigInt(first);
      case format.RAW_STRING:
        return Buffer.from(first).toString("utf16le");
      case format.ENTRIES:
        return this.withEntries({}, parts);
      case format.ODD_ARRAY:
        return this.withEntries(new Array(first), parts.slice(1));
      case format.MAP: {
        const map = new Map();
        return this.build(map, () => this.eachPair(parts, (key, value) => map.set(key, value)));
      }
      case format.SET: {
        const set = new Set();
        return this.build(set, () => {
          for (const part of parts) set.add(this.revive(part));
        });
      }
      case format.DATE:
        return this.build(new Date(first));
      case format.REGEXP:
        return this.build(new RegExp(this.revive(first) as string, second));
      case format.BINARY:
        return this.build(format.binaryOf(first, second));
      case format.ERROR: {
        const error = new format.ERRORS[first](this.revive(second) as string);
        return this.build(error, () => {
          error.stack = this.revive(parts[2]) as string;
          if (parts.length > 3) format.define(error, "cause", this.revive(parts[3]), false);
        });
      }
      case format.INSTANCE: {
        const number = this.count++;
        const instance = classNamed(first).restore(this.revive(second));
        this.objects[number] ??= instance;
        return this.objects[number];
      }
      default:
        throw new TypeError(`A stored value is of the kind ${kind}, from a newer Pagewire.`);
    }
  }
}
