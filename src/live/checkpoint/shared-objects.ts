import { decodeValue } from "../../values/decode.ts";
import { ADDRESS_BYTES } from "./addresses.ts";
import { SHARED, unpackList } from "./records.ts";

/**
 * Values are written one by one, yet `selected` must come back as the very object that is in `rows`. A run says that
 * `length` objects of one value, from the number `start` on, are those of another value from `otherStart` on.
 */
export type SharedRun = [slot: number, start: number, otherSlot: number, otherStart: number, length: number];

interface Numbered {
  readonly slot: number;
  /** The value's objects, by number. */
  readonly objects: object[];
}

/** A run only ever points at a value that is smaller than its own, so they cannot form a circle. */
export function findSharedObjects(values: Numbered[]): SharedRun[] {
  const runs: SharedRun[] = [];
  const owners = new Map<object, [slot: number, number: number]>();
  const bySize = values.toSorted((a, b) => a.objects.length - b.objects.length);
  for (const { slot, objects } of bySize) {
    const isLargest = slot === bySize.at(-1)?.slot;
    let run: SharedRun | undefined;
    for (let number = 0; number < objects.length; number++) {
      const owner = owners.get(objects[number]);
      if (!owner) {
        run = undefined;
        if (!isLargest) owners.set(objects[number], [slot, number]);
      } else if (run && run[2] === owner[0] && run[3] + run[4] === owner[1]) run[4]++;
      else {
        run = [slot, number, ...owner, 1];
        runs.push(run);
      }
    }
  }
  return runs;
}

/** Reads the values of a checkpoint, each at most once, with the objects that they shared. */
export class ValueReader {
  private readonly slots: Map<number, string>;
  private readonly runs = new Map<number, SharedRun[]>();
  private readonly known = new Map<number, { value: unknown; objects: object[] } | undefined>();

  constructor(slots: Map<number, string>) {
    this.slots = slots;
    for (const run of unpackList<SharedRun[]>(slots.get(SHARED))) {
      if (!this.runs.get(run[0])?.push(run)) this.runs.set(run[0], [run]);
    }
  }

  /** Undefined for one that holds a class which is no longer registered, or whose `restore` throws. */
  read(slot: number): { value: unknown; objects: object[] } | undefined {
    if (this.known.has(slot)) return this.known.get(slot);
    this.known.set(slot, undefined);
    const objects: object[] = [];
    for (const [, start, otherSlot, otherStart, length] of this.runs.get(slot) ?? []) {
      const others = this.read(otherSlot)?.objects ?? [];
      for (let index = 0; index < length; index++) objects[start + index] = others[otherStart + index];
    }
    try {
      const bytes = Buffer.from((this.slots.get(slot) ?? "").slice(ADDRESS_BYTES), "latin1");
      this.known.set(slot, { value: decodeValue(bytes, objects), objects });
    } catch {
      // It starts afresh.
    }
    return this.known.get(slot);
  }
}
