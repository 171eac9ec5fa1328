import { isWaiting } from "../connection/outbox.ts";
import { namedHole } from "../dom/holes.ts";
import { parentNodeOf } from "../dom/nodes.ts";

export const CHOICE_TYPES = ["checkbox", "radio"];

/** Controlled fields with an edit that no event has carried yet. */
export const unsentEdits = new Set<Element>();

/** Fields edited since the last checkpoint, which a rebuilt view may not know of. */
export const recentEdits = new Set<Element>();

export const typing: { field?: Element; composing?: boolean } = {};

export const everEdited = new WeakSet<Element>();

/** A control, and for a radio button the others that change with it. */
export function groupOf(element: Element): Element[] {
  const { type, name } = element as HTMLInputElement;
  return type === "radio" && name ? [element, ...document.getElementsByName(name)] : [element];
}

export function hasEdits(element: Element): boolean {
  return unsentEdits.has(element) || isWaiting((outgoing) => outgoing.fields?.includes(element));
}

/** Notes an edit, before any listener hears of it. */
export function noteEdit(event: Event): void {
  const field = event.target as Element;
  typing.field = field;
  recentEdits.add(field);
  everEdited.add(field);
  // A new default would pick a radio button that has never been set, over the one that the user chose.
  for (const other of groupOf(field).slice(1) as HTMLInputElement[]) other.checked = !!other.checked;
  if (hearsEdits(field)) for (const each of groupOf(field)) unsentEdits.add(each);
}

/** Whether some listener will carry this field's edits to the server. */
function hearsEdits(field: Element): boolean {
  for (let node: Node | null = field; node; node = parentNodeOf(node)) {
    if (namedHole(node, "@input")?.value || namedHole(node, "@change")?.value) return true;
  }
  return !!namedHole(field, "@blur")?.value;
}
