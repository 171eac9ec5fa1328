import type { Field } from "../dom/nodes.ts";
import { isWaiting } from "./outbox.ts";

export const CHOICE_TYPES: unknown[] = ["checkbox", "radio"];

/** Controlled fields with an edit that no event has carried yet. */
export const unsentEdits = new Set<Field>();

/** Fields whose last edit was too large to send. */
export const refusedEdits = new Set<Field>();

/** For each field with edits that are not yet answered: how many patches the page showed at the first of them. */
export const editedAt = new WeakMap<Element, number>();

export const typing: { field?: Field; composing?: boolean } = {};

/** Fields that hold what the user put there, each with the text that the server had given it before. */
export const everEdited = new WeakMap<Element, string | undefined>();

/** A control, and for a radio button the others that change with it. */
export function groupOf(element: Field): Field[] {
  const { type, name } = element;
  return type === "radio" && name ? [element, ...document.getElementsByName(name)] : [element];
}

export function hasEdits(element: Element): boolean {
  return unsentEdits.has(element) || isWaiting((outgoing) => outgoing.fields?.includes(element));
}

export function holdsText(field: Element): boolean {
  return field.matches("textarea,input:not([type=checkbox],[type=radio],[type=file])");
}
