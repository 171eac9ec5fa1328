import { printable } from "../escape.ts";
import { CALL, type Edit, HTML, MARKUP_NAME, SET, UPDATE, UPDATE_SPREAD } from "../protocol.ts";
import type { MountedMarkup } from "../tree/nodes.ts";
import type { Tree } from "../tree/tree.ts";
import { wireValue } from "./patch-content.ts";

/** A text that keeps less than this of the last is sent whole, which needs no chunk. */
const MIN_KEPT = 256;

/** The length of what two texts share at one end. Halving leaves the comparing to the engine. */
function sharedLength(
  limit: number,
  partOf: (text: string, from: number, to: number) => string,
  a: string,
  b: string,
): number {
  let low = 0;
  for (let high = limit, next = limit; low < high; next = (low + high + 1) >> 1) {
    if (partOf(a, low, next) === partOf(b, low, next)) low = next;
    else high = next - 1;
  }
  return low;
}

const fromStart = (text: string, from: number, to: number): string => text.slice(from, to);
const fromEnd = (text: string, from: number, to: number): string => text.slice(text.length - to, text.length - from);

function splitsPair(text: string, at: number): boolean {
  return (text.charCodeAt(at - 1) & 0xfc00) === 0xd800 || (text.charCodeAt(at) & 0xfc00) === 0xdc00;
}

/** What to put between the start and the end that stay, if those are long. */
function editOf(old: unknown, next: unknown): Edit | undefined {
  if (typeof old !== "string" || typeof next !== "string" || old.length < MIN_KEPT) return undefined;
  const shorter = Math.min(old.length, next.length);
  let start = sharedLength(shorter, fromStart, old, next);
  while (start && (splitsPair(old, start) || splitsPair(next, start))) start--;
  let end = sharedLength(shorter - start, fromEnd, old, next);
  while (end && (splitsPair(old, old.length - end) || splitsPair(next, next.length - end))) end--;
  if (start + end < MIN_KEPT) return undefined;
  return [start, old.length - start - end, end, printable(next.slice(start, next.length - end))];
}

export function setText(holeId: number, old: string | number, text: string | number, { patch }: Tree): void {
  if (!patch) return;
  const edit = editOf(old, text);
  if (edit) patch.push(CALL, "edit", [holeId, ...edit]);
  else patch.push(SET, holeId, typeof text === "string" ? printable(text) : text);
}

/** An attribute or a property, which with `name` is an entry of a spread. */
export function setValue(id: number, name: string | undefined, old: unknown, next: unknown, patch: unknown[]): void {
  const edit = editOf(old, next);
  if (edit) patch.push(CALL, "edit", [id, ...edit, ...(name ? [name] : [])]);
  else if (name) patch.push(UPDATE_SPREAD, id, name, wireValue(next));
  else patch.push(UPDATE, id, wireValue(next));
}

/** Parsed markup does not give its source back. So the first change that could have been an edit has the browser keep it. */
export function setMarkup(node: MountedMarkup, html: string, { patch }: Tree): void {
  const edit = patch && editOf(node.html, html);
  if (edit) patch.push(CALL, "edit", [node.holeId, ...(node.isKept ? edit : [0, 0, 0, printable(html)]), MARKUP_NAME]);
  else patch?.push(SET, node.holeId, [HTML, printable(html)]);
  node.html = html;
  node.isKept = !!edit;
}
