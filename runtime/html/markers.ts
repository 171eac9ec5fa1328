import { MARKER } from "../protocol.ts";
import { type HtmlBuffer, utf8 } from "./buffer.ts";

/** The key of the list item that an element is, as the client knows it; undefined if it is no item. */
export type ItemKey = number | null | undefined;

export const ONLY_CONTENT = '{"":0}';
/** The root of a template with no holes, which needs no marker unless it is an item. */
export const NO_HOLES = '{"^":0}';

const OPENING = utf8(` ${MARKER}=`);
const COMMA = utf8(",");

/** The markers of one page. Rows repeat a few, so a tag has only the index of its own. */
export class Markers {
  private readonly indexes = new Map([[ONLY_CONTENT, 0]]);

  write(json: string, key: ItemKey, out: HtmlBuffer): void {
    if (key === undefined && json === NO_HOLES) return;
    let index = this.indexes.get(json);
    if (index === undefined) {
      index = this.indexes.size;
      this.indexes.set(json, index);
    }
    out.bytes(OPENING);
    out.integer(index);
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
