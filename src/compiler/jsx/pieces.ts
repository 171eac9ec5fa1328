import type MagicString from "magic-string";
import type { Span } from "../ast/source.ts";

/** Generated text, or a piece of the source that stays where it is, so that the source map stays exact. */
export type Piece = string | Span;

export const RUNTIME = "_pagewire";
export const DEV_RUNTIME = "_pagewireDev";

export function joined(items: Piece[][]): Piece[] {
  return items.flatMap((item, index) => (index ? [", ", ...item] : item));
}

/** The start of an entry of an object literal. */
export function entryName(name: string): string {
  // Written plainly, that name would set the prototype.
  return name === "__proto__" ? '["__proto__"]: ' : `${JSON.stringify(name)}: `;
}

/** Overwrites the gaps between the kept spans, which are in source order. */
export function replace(node: Span, code: Piece[], output: MagicString): void {
  let from = node.start;
  let text = "";
  for (const piece of [...code, { start: node.end, end: node.end }]) {
    if (typeof piece === "string") {
      text += piece;
      continue;
    }
    // Two children may touch, as in `<A/><B/>`.
    if (from < piece.start) output.update(from, piece.start, text);
    else output.appendLeft(from, text);
    from = piece.end;
    text = "";
  }
}
