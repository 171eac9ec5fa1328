import type { SavingHook } from "../../../runtime/tree/hook-types.ts";
import { describe } from "../../../runtime/tree/nodes.ts";
import type { Tree } from "../../../runtime/tree/tree.ts";
import { encodeTokens } from "../../values/encode.ts";
import { type Numbering, type Token, tokensOf, type Unsavable } from "../../values/tokens.ts";
import { ADDRESS_BYTES, addressesOf, placesIn, readAddress } from "./addresses.ts";
import type { SavedPage } from "./page.ts";
import { FIRST_VALUE, packList, recordChange, SHARED, unpackList } from "./records.ts";
import { findSharedObjects, type SharedRange } from "./shared-objects.ts";
import { AS_LAST_SAVED, type Unconfirmed } from "./unconfirmed.ts";

/** One hook's state as the checkpoint has it. */
interface Entry {
  readonly hook: SavingHook;
  readonly record: number;
  /** Its address and its value, or for one that is left out its address alone. */
  bytes: string;
  /** During an update that changes it, what the checkpoint has so far. */
  before: string | undefined;
  /** What its value takes, saved or not. Infinite if it cannot be saved. */
  size: number;
  objects: object[] | undefined;
  /** What its bytes were made from, for an object that has changed before, and so is likely to again. */
  tokens: Token[] | undefined;
}

/** What goes into the next segment. */
export interface Changes {
  content: string;
  /** The bytes that had to be written to find them. */
  work: number;
}

function isSaved({ bytes }: Entry): boolean {
  return bytes.length > ADDRESS_BYTES;
}

function contentOf(entry: Entry): string {
  return isSaved(entry) ? entry.bytes : "";
}

function willChange(entry: Entry, changed: Entry[]): void {
  if (entry.before !== undefined) return;
  entry.before = contentOf(entry);
  changed.push(entry);
}

const NONE: Entry[] = [];

/** The state of one view, as the bytes that its checkpoint has. Comparing bytes also finds what was changed in place. */
export class SavedValues {
  private entries: Entry[] = NONE;
  private shared = "";
  private nextRecord = FIRST_VALUE;

  get isEmpty(): boolean {
    return this.entries.length === 0;
  }

  get leavesOut(): boolean {
    return !this.entries.every(isSaved);
  }

  /** Some of the app's state is left out for its size alone. */
  get isCutShort(): boolean {
    return this.entries.some((entry) => !isSaved(entry) && entry.size < Infinity && !entry.hook.mayBeLeftOut);
  }

  /** Everything, for the first segment of a chain. */
  whole(): string {
    return (
      recordChange(SHARED, "", this.shared) +
      this.entries.map((entry) => recordChange(entry.record, "", contentOf(entry))).join("")
    );
  }

  /** Objects can change with no call of a setter. */
  suspectObjects(): void {
    for (const { hook, objects } of this.entries) if (objects) hook.unsaved = true;
  }

  get hasObjects(): boolean {
    return this.entries.some(({ objects }) => objects);
  }

  /** Brings the bytes up to date. */
  update(view: SavedPage, reshaped: boolean, unconfirmed: Unconfirmed | undefined): Changes {
    const changed: Entry[] = [];
    const changes = { content: "", work: 0 };
    let movesObjects = reshaped && this.readdress(view.tree, changed, unconfirmed !== undefined);
    if (this.shared) this.suspectLenders();
    for (const entry of this.entries) {
      const { hook } = entry;
      if (!hook.unsaved) continue;
      hook.unsaved = false;
      const value = unconfirmed ? unconfirmed.valueOf(hook) : hook.value;
      if (value === AS_LAST_SAVED) continue;
      willChange(entry, changed);
      movesObjects ||= entry.objects !== undefined;
      write(view, entry, hook.project ? hook.project(value) : value);
      movesObjects ||= entry.objects !== undefined;
      if (entry.size < Infinity) changes.work += entry.size;
    }
    if (this.dropLargest(view, changed)) movesObjects = true;
    for (const entry of changed) {
      changes.content += recordChange(entry.record, entry.before as string, contentOf(entry));
      entry.before = undefined;
    }
    if (movesObjects) changes.content += this.updateShared();
    return changes;
  }

  /**
   * Follows the components that have come, gone or moved. While a handler runs, those that have gone stay: `saving` may
   * be what hides a form, and is taken back in a crash. Returns whether any objects have gone.
   */
  private readdress(tree: Tree, changed: Entry[], keepsGone: boolean): boolean {
    const gone = new Map(this.entries.map((entry) => [entry.hook, entry]));
    const entries: Entry[] = [];
    for (const [component, place] of placesIn(tree)) {
      for (const [hook, address] of addressesOf(component, place)) {
        const entry = gone.get(hook) ?? {
          hook,
          record: this.nextRecord++,
          bytes: address,
          before: undefined,
          size: 0,
          objects: undefined,
          tokens: undefined,
        };
        if (!gone.delete(hook)) hook.unsaved = true;
        entries.push(entry);
        if (entry.bytes.startsWith(address)) continue;
        willChange(entry, changed);
        entry.bytes = address + entry.bytes.slice(ADDRESS_BYTES);
      }
    }
    const taken = new Set(keepsGone && gone.size ? entries.map(({ bytes }) => readAddress(bytes).exact) : []);
    let losesObjects = false;
    for (const entry of gone.values()) {
      if (keepsGone && !taken.has(readAddress(entry.bytes).exact)) entries.push(entry);
      else {
        willChange(entry, changed);
        losesObjects ||= entry.objects !== undefined;
        entry.bytes = "";
      }
    }
    // Of the exact size.
    this.entries = entries.slice();
    return losesObjects;
  }

  /** Returns whether it has left any out. One that is left out is tried again when it is next set. */
  private dropLargest(view: SavedPage, changed: Entry[]): boolean {
    const limit = view.site.settings.maxCheckpointBytes;
    let total = 0;
    for (const entry of this.entries) if (isSaved(entry)) total += entry.bytes.length;
    if (total <= limit) return false;
    for (const entry of this.entries.filter(isSaved).sort((a, b) => b.size - a.size)) {
      if (total <= limit) break;
      total -= entry.bytes.length;
      willChange(entry, changed);
      leaveOut(view, entry, `it is over maxCheckpointBytes (${limit})`);
    }
    return true;
  }

  /** An object that two values share is restored from the smaller. A change in place must reach that copy too. */
  private suspectLenders(): void {
    const hooks = new Map(this.entries.map(({ record, hook }) => [record, hook]));
    for (const [record, , lender] of unpackList<SharedRange[]>(this.shared).toReversed()) {
      const hook = hooks.get(lender);
      if (hook && hooks.get(record)?.unsaved) hook.unsaved = true;
    }
  }

  private updateShared(): string {
    const old = this.shared;
    const withObjects = this.entries.filter((entry): entry is Entry & { objects: object[] } => !!entry.objects);
    this.shared = withObjects.length > 1 ? packList(findSharedObjects(withObjects)) : "";
    return recordChange(SHARED, old, this.shared);
  }
}

function write(view: SavedPage, entry: Entry, value: unknown): void {
  const numbering: Numbering | undefined = typeof value === "object" && value !== null ? new Map() : undefined;
  try {
    const tokens = tokensOf(value, numbering);
    const { bytes } = entry;
    const last = entry.tokens && { tokens: entry.tokens, bytes: bytes.slice(ADDRESS_BYTES) };
    entry.bytes = encodeTokens(bytes.slice(0, ADDRESS_BYTES), tokens, last);
    entry.size = entry.bytes.length - ADDRESS_BYTES;
    entry.tokens = numbering && (last || (entry.objects && entry.bytes !== bytes)) ? tokens : undefined;
    entry.objects = numbering && [...numbering.keys()];
  } catch (error) {
    entry.size = Infinity;
    leaveOut(view, entry, `it holds ${(error as Unsavable).message}`);
  }
}

function leaveOut(view: SavedPage, entry: Entry, problem: string): void {
  entry.bytes = encodeTokens(entry.bytes.slice(0, ADDRESS_BYTES), []);
  entry.objects = entry.tokens = undefined;
  if (!view.site.manifest.dev || entry.hook.mayBeLeftOut) return;
  view.site.warn(
    `State of ${describe(entry.hook.component)} will start afresh after a deploy or a crash: ${problem}. ` +
      "Keep plain data in state, call registerClass(), or say useState(…, { restore: false }).",
  );
}
