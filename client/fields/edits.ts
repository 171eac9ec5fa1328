import { line } from "../connection/line.ts";
import { isWaiting, outbox } from "../connection/outbox.ts";
import { namedHole } from "../dom/holes.ts";

export const CHOICE_TYPES = ["checkbox", "radio"];

/** Controlled fields with an edit that no event has carried yet. */
export const unsentEdits = new Set<Element>();

/** Fields whose last edit was too large to send. */
export const refusedEdits = new Set<Element>();

/** For each field with edits that are not yet answered: how many patches the page showed at the first of them. */
export const editedAt = new WeakMap<Element, number>();

export const typing: { field?: Element; composing?: boolean } = {};

/** Fields that hold what the user put there, each with the text that the server had given it before. */
export const everEdited = new WeakMap<Element, string>();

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
  refusedEdits.delete(field);
  for (const outgoing of outbox) outgoing.outdated = true;
  if (!hasEdits(field)) editedAt.set(field, line.patches);
  if (!everEdited.has(field)) everEdited.set(field, (field as HTMLInputElement).defaultValue);
  // A new default would pick a radio button that has never been set, over the one that the user chose.
  for (const other of groupOf(field).slice(1) as HTMLInputElement[]) other.checked = !!other.checked;
  if (hearsEdits(field)) for (const each of groupOf(field)) unsentEdits.add(each);
}

/** Whether some listener will carry this field's edits to the server. */
function hearsEdits(field: Element): boolean {
  for (let node: Node | null = field; node; node = node.parentNode) {
    if (namedHole(node, "@input")?.value || namedHole(node, "@change")?.value) return true;
  }
  return !!namedHole(field, "@blur")?.value;
}

export function holdsText(field: Element): boolean {
  return field.matches("textarea,input:not([type=checkbox],[type=radio],[type=file])");
}
