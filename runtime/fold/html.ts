import { VOID_TAGS } from "../elements/attributes.ts";
import { ATTRIBUTE, type Hole, LISTENER } from "../elements/template.ts";
import { type HtmlBuffer, utf8 } from "../html/buffer.ts";
import { place } from "../html/find-misnesting.ts";
import { type ItemKey, type Markers, NO_HOLES } from "../html/markers.ts";
import type { Context } from "../html/parser-rules.ts";
import { programOf, ROOT, WRITE_CHILD, WRITE_MARKER } from "../html/template-program.ts";
import { markerValue, writeHole, writeText } from "../html/write-html.ts";
import { CLOSE, OPEN_ITEM } from "../protocol.ts";
import { COMPONENT, ELEMENT, ITEMS, TEXT, textOf } from "../tree/nodes.ts";
import { type Cell, type ElementPart, ENTRIES, HANDLER, isPart, type Part, type SpreadCell } from "./shape.ts";

/** A value in a marker's JSON that only the fold can tell. */
type MarkerSlot = readonly [slot: number, hole: Hole];

/** Which item of a list a tag is: the fold itself, one of its own lists, or none. */
type Item = "own" | null | undefined;

interface Step {
  readonly before: Uint8Array;
  readonly slot: number;
  /** For an attribute or a property. With neither this nor a marker, the slot is text. */
  readonly hole: Hole | undefined;
  readonly opening: Uint8Array;
  readonly marker: (string | MarkerSlot)[] | undefined;
  readonly item: Item;
}

const NOTHING = new Uint8Array();

export function isOneElement(part: Part): boolean {
  return part.kind === COMPONENT ? isOneElement(part.child) : part.kind === ELEMENT;
}

/** The HTML of a shape: the programs of its templates, joined into one. */
export class HtmlProgram {
  private readonly steps: Step[] = [];
  private readonly end: Uint8Array;
  private readonly isMarked: boolean;
  /** The static HTML since the last step. */
  private bytes: number[] = [];

  constructor(root: Part, isMarked: boolean) {
    this.isMarked = isMarked;
    this.addCell(root, "own");
    this.end = Uint8Array.from(this.bytes.splice(0));
  }

  write(values: unknown[], markers: Markers | undefined, key: ItemKey, out: HtmlBuffer): void {
    const { steps } = this;
    for (let index = 0; index < steps.length; index++) {
      const { before, slot, hole, opening, marker, item } = steps[index];
      out.bytes(before);
      if (hole) writeHole(hole, opening, values[slot], out);
      else if (!marker) writeText(textOf(values[slot]), out);
      else if (markers) {
        let text = markers.empty;
        for (const piece of marker)
          text = text.plus(typeof piece === "string" ? piece : markerValue(piece[1], values[piece[0]]));
        markers.write(text, item === "own" ? key : item, out);
      }
    }
    out.bytes(this.end);
  }

  private addBytes(html: Uint8Array | string): void {
    for (const byte of typeof html === "string" ? utf8(html) : html) this.bytes.push(byte);
  }

  private addStep({ slot = 0, hole, opening = NOTHING, marker, item }: Partial<Step>): void {
    this.steps.push({ before: Uint8Array.from(this.bytes.splice(0)), slot, hole, opening, marker, item });
  }

  private addCell(cell: Cell, item: Item): void {
    if (cell.kind === COMPONENT) this.addCell(cell.child, item);
    else if (cell.kind === ITEMS) for (const each of cell.items) this.addItem(each);
    else if (cell.kind !== ELEMENT) this.addStep({ slot: slotOf(cell) });
    else if (cell.cells[0]?.kind === ENTRIES) this.addGeneric(cell, cell.cells[0], item);
    else this.addTemplate(cell, item);
  }

  private addItem(part: Part): void {
    const needsComments = this.isMarked && !isOneElement(part);
    if (needsComments) this.addBytes(`<!--${OPEN_ITEM}-->`);
    this.addCell(part, null);
    if (needsComments) this.addBytes(`<!--${CLOSE}-->`);
  }

  private addTemplate({ template, cells }: ElementPart, item: Item): void {
    const { steps, end } = programOf(template, this.isMarked);
    for (const { before, opening, write, hole, marker } of steps) {
      this.addBytes(before);
      if (write === WRITE_CHILD) this.addCell(cells[hole], undefined);
      else if (write !== WRITE_MARKER) this.addStep({ slot: slotOf(cells[hole]), hole: template.holes[hole], opening });
      else {
        const pieces = marker.map((each) =>
          typeof each === "string" ? each : pieceOf(cells[each], template.holes[each]),
        );
        this.addMarker(pieces, hole === ROOT ? item : undefined);
      }
    }
    this.addBytes(end);
  }

  /** Its entries are listeners, and attributes that are text already. */
  private addGeneric({ template, cells }: ElementPart, spread: SpreadCell, item: Item): void {
    const entries: (string | MarkerSlot)[] = [];
    this.addBytes(`<${template.tag}`);
    for (const [index, name] of spread.names.entries()) {
      const cell = spread.cells[index];
      const hole = { ...template.holes[0], kind: cell.kind === HANDLER ? LISTENER : ATTRIBUTE, name, anyText: true };
      if (cell.kind !== HANDLER) this.addStep({ slot: cell.slot, hole, opening: utf8(` ${name}="`) });
      if (cell.kind === HANDLER || name === "class" || name === "style")
        entries.push(
          `${entries.length ? "," : ""}${JSON.stringify(name)}:`,
          cell.kind === HANDLER ? pieceOf(cell, hole) : "0",
        );
    }
    if (this.isMarked) this.addMarker([`{"^":${cells.length},"*":{`, ...entries, cells[1] ? '},"":0}' : "}}"], item);
    this.addBytes(">");
    if (cells[1]) this.addCell(cells[1], undefined);
    if (!VOID_TAGS.has(template.tag)) this.addBytes(`</${template.tag}>`);
  }

  private addMarker(pieces: (string | MarkerSlot)[], item: Item): void {
    const marker = pieces.every((piece) => typeof piece === "string") ? [pieces.join("")] : pieces;
    if (item !== undefined || marker[0] !== NO_HOLES) this.addStep({ marker, item });
  }
}

function slotOf(cell: Cell): number {
  return "slot" in cell ? cell.slot : 0;
}

function pieceOf(cell: Cell, hole: Hole): string | MarkerSlot {
  return cell.kind === HANDLER && cell.standIn ? String(markerValue(hole, cell.standIn)) : [slotOf(cell), hole];
}

/** Whether an HTML parser leaves a part as it is in this context, whatever its text. */
export function fitsIn(cell: Cell, context: Context): boolean {
  if (!isPart(cell) || cell.kind === TEXT) return !context.inTable;
  if (cell.kind === COMPONENT) return fitsIn(cell.child, context);
  if (cell.kind === ITEMS) return cell.items.every((item) => fitsIn(item, context));
  const { problem, holes } = place(cell.template, context);
  return !problem && holes.every((hole) => fitsIn(cell.cells[hole.index], hole.context));
}
