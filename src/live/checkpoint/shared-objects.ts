import { decodeValue } from "../../values/decode.ts";
import { ADDRESS_BYTES } from "./addresses.ts";
import { SHARED, unpackList } from "./records.ts";

/**
 * Values are written one by one, yet `selected` must come back as the very object that is in `rows`. A range says that
 * `length` objects of one value, from the number `start` on, are those of another value from `otherStart` on.
 */
export type SharedRange = [record: number, start: number, otherRecord: number, otherStart: number, length: number];

interface Numbered {
  readonly record: number;
  /** The value's objects, by number. */
  readonly objects: object[];
}

/** A range only ever points at a value that is smaller than its own, so they cannot form a circle. */
export function findSharedObjects(values: Numbered[]): SharedRange[] {
  const ranges: SharedRange[] = [];
  const owners = new Map<object, [record: number, number: number]>();
  const bySize = values.toSorted((a, b) => a.objects.length - b.objects.length);
  for (const { record, objects } of bySize) {
    const isLargest = record === bySize.at(-1)?.record;
    let range: SharedRange | undefined;
    for (let number = 0; number < objects.length; number++) {
      const owner = owners.get(objects[number]);
      if (!owner) {
        range = undefined;
        if (!isLargest) owners.set(objects[number], [record, number]);
      } else if (range && range[2] === owner[0] && range[3] + range[4] === owner[1]) range[4]++;
      else {
        range = [record, number, ...owner, 1];
        ranges.push(range);
      }
    }
  }
  return ranges;
}

/** Reads the values of a checkpoint, each at most once, with the objects that they shared. */
export class ValueReader {
  private readonly records: Map<number, string>;
  private readonly ranges = new Map<number, SharedRange[]>();
  private readonly known = new Map<number, { value: unknown; objects: object[] } | undefined>();

  constructor(records: Map<number, string>) {
    this.records = records;
    for (const range of unpackList<SharedRange[]>(records.get(SHARED))) {
      if (!this.ranges.get(range[0])?.push(range)) this.ranges.set(range[0], [range]);
    }
  }

  /** Undefined for one that holds a class which is no longer registered, or whose `restore` throws. */
  read(record: number): { value: unknown; objects: object[] } | undefined {
    if (this.known.has(record)) return this.known.get(record);
    this.known.set(record, undefined);
    const objects: object[] = [];
    for (const [, start, otherRecord, otherStart, length] of this.ranges.get(record) ?? []) {
      const others = this.read(otherRecord)?.objects ?? [];
      for (let index = 0; index < length; index++) objects[start + index] = others[otherStart + index];
    }
    try {
      const bytes = Buffer.from((this.records.get(record) ?? "").slice(ADDRESS_BYTES), "latin1");
      this.known.set(record, { value: decodeValue(bytes, objects), objects });
    } catch {
      // It starts afresh.
    }
    return this.known.get(record);
  }
}
