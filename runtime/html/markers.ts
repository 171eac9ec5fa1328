import { MARKER } from "../protocol.ts";
import { type HtmlBuffer, utf8 } from "./buffer.ts";

/** The key of the list item that an element is, as the client knows it; undefined if it is no item. */
export type ItemKey = number | null | undefined;

export const ONLY_CONTENT = '{"":0}';
/** The root of a template with no holes, which needs no marker unless it is an item. */
export const NO_HOLES = '{"^":0}';

const OPENING = utf8(` ${MARKER}=`);
const COMMA = utf8(",");

/** A marker's JSON, or the start of one. Rows go the same way piece by piece, so that no text is joined or hashed for them. */
export class MarkerText {
  readonly json: string;
  index: number | undefined = undefined;
  private longer: Map<string | number, MarkerText> | undefined = undefined;

  constructor(json: string) {
    this.json = json;
  }

  plus(piece: string | number): MarkerText {
    this.longer ??= new Map();
    let text = this.longer.get(piece);
    if (!text) {
      text = new MarkerText(this.json + piece);
      this.longer.set(piece, text);
    }
    return text;
  }
}

/** The markers of one page. Rows repeat a few, so a tag has only the index of its own. */
export class Markers {
  readonly empty: MarkerText = new MarkerText("");
  private readonly indexes = new Map([[ONLY_CONTENT, 0]]);

  write(text: MarkerText, key: ItemKey, out: HtmlBuffer): void {
    if (key === undefined && text.json === NO_HOLES) return;
    text.index ??= this.indexes.get(text.json) ?? this.indexes.set(text.json, this.indexes.size).size - 1;
    out.bytes(OPENING);
    out.integer(text.index);
    if (key === undefined) return;
    out.bytes(COMMA);
    if (key === null) out.raw("null");
    else out.integer(key);
  }

  /** As JSON that cannot end a comment. */
  toString(): string {
    return `[${[...this.indexes.keys()]}]`.replace(/[<>]/g, (sign) => (sign === "<" ? "\\u003c" : "\\u003e"));
  }
}
