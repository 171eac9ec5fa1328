import { hash } from "../../../runtime/hash.ts";
import { AS_CALLEE, AS_HOLDER, AS_NAME, AS_VALUE, IN_SETTER, namesRecord } from "../../../runtime/reads.ts";
import { isPlainObject } from "../../foundation/plain-object.ts";
import { classWithPrototype } from "../../values/classes.ts";

/** A mark is the hash of a value that a handler reads, with its grade in the lowest two bits. */

/** An id, or an object that has one, which the handler passes on. */
export const NAME = 0;
/** The same, where it only goes into a setter. */
export const MENTION = 1;
/** A string that could be a name, such as "INV-7". */
export const WORD = 2;
export const OTHER = 3;

const GRADES = 3;

export function markOf(grade: number, text: string): number {
  // The ends of a long text tell it from another well enough. The result is small enough to need no object of its own.
  const telling = text.length > 200 ? `${text.slice(0, 100)}${text.length}${text.slice(-100)}` : text;
  return ((hash(telling) >>> 2) & ~GRADES) | grade;
}

export function gradeOf(mark: number): number {
  return mark & GRADES;
}

export function sameValue(a: number, b: number): boolean {
  return (a | GRADES) === (b | GRADES);
}

const ID_PROPERTIES = ["id", "_id", "uuid", "slug"];
const MAX_ITEMS = 30;
const MAX_DEPTH = 2;

/** Ids from `useId` go by the order of mounting, and name no record. */
const ELEMENT_ID = /^pw-\d/;
const ONE_WORD = /^(?=.*\p{L})[\p{L}\d_@./#-]{1,80}$/u;

export function idOfRecord(object: unknown): string | undefined {
  if (typeof object !== "object" || object === null) return undefined;
  for (const property of ID_PROPERTIES) {
    const id = (object as Record<string, unknown>)[property];
    if (id != null && typeof id !== "function" && !(typeof id === "string" && ELEMENT_ID.test(id))) return textOf(id);
  }
  return undefined;
}

function textOf(id: unknown): string {
  return id instanceof Uint8Array ? id.subarray(0, 64).join() : String(id);
}

/** What an object stands for that is one value, such as a date or a decimal. An address is the page's, not a record's. */
function scalarOf(object: object): string | undefined {
  if (object instanceof Date) return String(object.getTime());
  if (object instanceof URL || object instanceof Uint8Array) return undefined;
  const { toJSON } = object as { toJSON?: unknown };
  const saved = classWithPrototype(Object.getPrototypeOf(object))?.save(object);
  const value = saved ?? (typeof toJSON === "function" ? toJSON.call(object) : undefined);
  return Object(value) === value ? undefined : value?.toString();
}

function isCollection(value: object): value is Iterable<unknown> {
  return Array.isArray(value) || value instanceof Set || value instanceof Map;
}

/** What a handler of Pagewire's own forwards to, if it edits a record with no function of the app's. */
export class About {
  readonly record: string;

  constructor(record: string) {
    this.record = record;
  }
}

const aboutNothing = new WeakSet<object>();

/** For a list of Pagewire's own that a rebuilt view fills again, and which names no record of the app. */
export function withoutMarks<List extends object>(list: List): List {
  aboutNothing.add(list);
  return list;
}

/** Collects the marks of the values that one handler reads. */
export class Marks {
  readonly list: number[] = [];
  /** A keyed row is told apart by its key, however the list around it changes. */
  private readonly countsCollections: boolean;

  constructor(countsCollections: boolean) {
    this.countsCollections = countsCollections;
  }

  /** `use` is from runtime/reads.ts. */
  add(use: number, value: unknown, depth = 0): void {
    if (value == null || value === "" || typeof value === "boolean" || typeof value === "symbol") return;
    const inSetter = use >= IN_SETTER;
    const plainUse = inSetter ? use - IN_SETTER : use;
    const id = typeof value === "object" ? idOfRecord(value) : plainUse === AS_NAME ? String(value) : undefined;
    if (id !== undefined) {
      if (!ELEMENT_ID.test(id)) this.put(inSetter ? MENTION : NAME, id);
    } else if (inSetter || plainUse === AS_HOLDER) return;
    else if (typeof value === "object") this.addContent(plainUse, value, depth);
    else if (value !== 0 && typeof value !== "function" && !ELEMENT_ID.test(String(value))) {
      this.put(typeof value === "string" && ONE_WORD.test(value) ? WORD : OTHER, String(value));
    }
  }

  private addContent(use: number, object: object, depth: number): void {
    if (depth > MAX_DEPTH || aboutNothing.has(object)) return;
    const scalar = scalarOf(object);
    if (scalar !== undefined) this.put(use === AS_NAME ? NAME : OTHER, scalar);
    else if (isCollection(object)) {
      if (this.countsCollections) this.addItems(object, depth);
    } else if (use !== AS_CALLEE && isPlainObject(object)) {
      for (const [key, inner] of Object.entries(object).slice(0, MAX_ITEMS)) {
        this.add(namesRecord(key) ? AS_NAME : AS_VALUE, inner, depth + 1);
      }
    }
  }

  private addItems(collection: Iterable<unknown>, depth: number): void {
    let text = "";
    let count = 0;
    for (const item of collection) {
      const marks = new Marks(true);
      marks.add(AS_VALUE, item, depth + 1);
      text += `${marks.list};`;
      if (++count === MAX_ITEMS) break;
    }
    const { length, size } = collection as { length?: number; size?: number };
    if (count) this.put(OTHER, `${length ?? size} ${hash(text)}`);
  }

  put(grade: number, text: string): void {
    const mark = markOf(grade, text);
    if (!this.list.includes(mark)) this.list.push(mark);
  }
}
