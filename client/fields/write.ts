import type { Hole } from "../dom/holes.ts";
import { isProperty } from "../dom/holes.ts";
import { setAttribute } from "../dom/namespaces.ts";
import { runChunk } from "../load-chunk.ts";
import { everEdited } from "./edits.ts";

/** Every kind of control, as far as this file needs to tell. */
type Field = HTMLInputElement & Pick<HTMLSelectElement, "options"> & Pick<HTMLDialogElement, "open">;

/** Textareas whose default value is to be written when they are left. */
export const laggingDefaults = new Set<Element>();

/** Gives a control the server's value for one of its properties, or its default value. */
export function writeField(element: Element, hole: Hole, byEdit: boolean): void {
  const field = element as Field;
  const { name, value } = hole;
  const tag = field.localName;
  if (name === "value") {
    if (tag === "select") writeOptions(field, value, false);
    else if (tag === "textarea") field.defaultValue = (value ?? "") as string;
  } else if (value == null || !isProperty(hole)) return;
  else if (name === ".value") {
    if (tag === "select") writeOptions(field, value, true);
    else writeText(field, value as string, byEdit);
  } else if (tag === "dialog") runChunk("dialog", field, field.open);
  else writeFlag(field, name?.slice(1) as "checked", value);
}

function writeFlag(field: Field, property: "checked" | "indeterminate", value: unknown): void {
  if (property !== "indeterminate") setAttribute(field, property, value ? "" : null);
  field[property] = !!value;
}

function writeOptions(select: Field, value: unknown, controlled: boolean): void {
  const keepsChoice = !controlled && everEdited.has(select);
  const usersChoice = [...select.options].filter((option) => option.selected);
  for (const option of select.options) {
    const chosen = [value].flat().includes(option.value);
    if (option.defaultSelected !== chosen) option.defaultSelected = chosen;
    if (controlled) option.selected = chosen;
    else if (keepsChoice) option.selected = usersChoice.includes(option);
  }
  if (keepsChoice) for (const option of usersChoice) option.selected = true;
}

export function writeText(field: HTMLInputElement, text: string, byEdit: boolean): void {
  const { value, selectionEnd, validity } = field;
  // "1.0" on its way to "1.05", or a date without its year: the echo of these says less than the field shows.
  if (byEdit && (validity.badInput || (field.type === "number" && value && text && +value === +text))) return;
  // Styles can read an attribute. And a textarea's new default would end the browser's step of undo at each letter.
  if (field.type === "password") field.removeAttribute("value");
  else if (byEdit && field.type === "textarea" && document.activeElement === field) laggingDefaults.add(field);
  else if (field.defaultValue !== text) field.defaultValue = text;
  if ((field.value !== text || validity.badInput) && !(text && field.type === "file")) {
    field.value = text;
    if (!byEdit || !text) everEdited.delete(field);
    // The caret keeps its distance from the end, which is right for a rejected or a reformatted character.
    const caret = Math.max(0, text.length - value.length + (selectionEnd as number));
    if (selectionEnd !== null && document.activeElement === field) field.setSelectionRange(caret, caret);
  }
}
