import type { Attributes } from "../../../runtime/elements/generic-element.ts";
import { innermost } from "../../../runtime/elements/listener.ts";
import { SPREAD } from "../../../runtime/elements/template.ts";
import type { MountedElement } from "../../../runtime/tree/nodes.ts";
import { handlerOf, ownerOf } from "../../../runtime/tree/nodes.ts";
import { words } from "../../../runtime/words.ts";
import { marksOf } from "./ask-handler.ts";
import { About } from "./marks.ts";
import type { Row } from "./rows.ts";
import { isByPlace, type Looks } from "./rows.ts";

/** What a listener is about at one moment. */
export interface Reading {
  readonly marks: number[];
  /** For a row that goes by its place: what it shows, and the length of its list. Otherwise 0. */
  readonly look: number;
  readonly rows: number;
  /** For a listener to a field's edits, the server's value for that field. */
  readonly value: unknown;
}

const NOTHING: Reading = { marks: [], look: 0, rows: 0, value: undefined };

const EDITS = words("@input @change @blur");

/** What one listener of the page is about, and since when. */
export class Subject {
  readonly element: MountedElement;
  readonly hole: number;
  readonly name: string;
  readonly row: Row | undefined;
  reading: Reading = NOTHING;
  /** The last patch that made it about another record. An event from before that is dropped. */
  changedAt = 0;
  /** The last patch that may have. An event from before that is dropped if it has also waited for a connection. */
  doubtedAt = 0;
  /** The last patch that gave its field a value which was no echo of an edit. */
  replacedAt = 0;
  private renders = -1;

  constructor(element: MountedElement, hole: number, name: string, row: Row | undefined) {
    this.element = element;
    this.hole = hole;
    this.name = name;
    this.row = row;
  }

  get id(): number {
    return this.element.base + this.hole;
  }

  get isInKeyedRow(): boolean {
    return this.row !== undefined && !isByPlace(this.row);
  }

  get hearsEdits(): boolean {
    return EDITS.has(this.name);
  }

  /** One number for the reading, which is 0 if the listener is about nothing. */
  get digest(): number {
    const { marks, look } = this.reading;
    return marks.reduce((sum, mark) => (sum + mark) % 2 ** 30, look);
  }

  /** Reads it anew. Undefined if nothing has rendered that could change it. */
  read(looks: Looks): Reading | undefined {
    const { element, row } = this;
    const owner = ownerOf(element);
    const renders =
      (owner?.renders ?? 0) + (owner?.tree.skipping?.retargeted ?? 0) + ((row && ownerOf(row.list)?.renders) ?? 0);
    if (renders === this.renders) return undefined;
    this.renders = renders;
    const marks = marksOf(handlerAt(element, this.hole, this.name), owner, this.isInKeyedRow);
    const about = innermost(handlerAt(element, this.hole, this.name));
    const text = this.hearsEdits ? this.fieldValue() : undefined;
    // Another record's value is another value, even where the two read the same.
    const value = about instanceof About && text !== undefined ? `${about.record} ${text}` : text;
    if (row && isByPlace(row)) return { marks, value, look: looks.of(row.item), rows: row.list.items.length };
    return marks.length || value !== undefined ? { marks, value, look: 0, rows: 0 } : NOTHING;
  }

  private fieldValue(): unknown {
    const { template, values } = this.element;
    const { kind, tagStart } = template.holes[this.hole];
    const index = template.holes.findIndex((hole) => hole.tagStart === tagStart && /^\.?value$/.test(hole.name));
    const attributes = kind === SPREAD ? (values[this.hole] as Attributes) : undefined;
    const value = attributes ? (attributes[".value"] ?? attributes.value) : values[index];
    return value == null ? undefined : String(value);
  }
}

/** What an event of this name calls on a listener hole or a spread. */
export function handlerAt(element: MountedElement, hole: number, name: string): unknown {
  const value = handlerOf(element, hole);
  return element.template.kinds[hole] === SPREAD ? (value as Attributes)[name] : value;
}
