import { feature } from "./features.ts";
import { type Bound, type Hole, NAMED } from "./holes.ts";
import { isWaiting } from "./outgoing.ts";
import { setAttribute } from "./set-attribute.ts";

/** Every kind of control, as far as this file needs to tell. */
type Field = HTMLInputElement & Pick<HTMLSelectElement, "options"> & Bound;

/** Controls to bring in line with the server once no edit of theirs is outstanding. True if an edit is the cause. */
export const touched = new Map<Element, boolean>();

/** Controlled fields with an edit that no event has carried yet. */
export const unsentEdits = new Set<Element>();

/** Fields edited since the last checkpoint, which a rebuilt view may not know of. */
export const recentEdits = new Set<Element>();

export const typing: { field?: Element; composing?: boolean } = {};

export function touch(element: Element | null | undefined, byEdit?: boolean): void {
  if (element) touched.set(element, byEdit || !!touched.get(element));
}

/** A control, and for a radio button the others that change with it. */
export function groupOf(element: Element): Element[] {
  const { type, name } = element as HTMLInputElement;
  return type === "radio" && name ? [element, ...document.getElementsByName(name)] : [element];
}

const everEdited = new WeakSet<Element>();

/** A new default would pick a radio button or an option that has never been set, over the one that the user chose. */
export function keepChoice(field: Element): void {
  everEdited.add(field);
  for (const other of groupOf(field).slice(1) as Field[]) other.checked = !!other.checked;
}

export function hasEdits(element: Element): boolean {
  return unsentEdits.has(element) || isWaiting((outgoing) => outgoing.fields?.includes(element));
}

/** Writes the server's values into the touched controls that are free for it. */
export function syncFields(): void {
  for (const [element, byEdit] of touched) {
    if (hasEdits(element) || (typing.composing && typing.field === element)) continue;
    touched.delete(element);
    for (const hole of Object.values((element as Bound)[NAMED] ?? {})) {
      if (/^\.|^value$/.test(hole.name as string)) write(element as Field, hole, byEdit);
    }
  }
}

function write(field: Field, { name, value }: Hole, byEdit: boolean): void {
  const tag = field.localName;
  const controlled = name !== "value";
  const property = name?.slice(1) as "checked";
  if (name?.endsWith("value")) {
    if (value == null && controlled) return;
    if (tag === "select") {
      const own = [...field.options].filter((option) => option.selected);
      for (const option of field.options) {
        const chosen = [value].flat().includes(option.value);
        if (option.defaultSelected !== chosen) option.defaultSelected = chosen;
        if (controlled) option.selected = chosen;
        else if (everEdited.has(field)) option.selected = own.includes(option);
      }
      if (!controlled && everEdited.has(field)) for (const option of own) option.selected = true;
    } else if (controlled) writeText(field, value as string, byEdit);
    else if (tag === "textarea") field.defaultValue = (value ?? "") as string;
  } else if (value == null) return;
  else if (tag === "dialog") feature(tag, field, value);
  else {
    if (name !== ".indeterminate") setAttribute(field, property, value ? "" : null);
    field[property] = !!value;
  }
}

export function writeText(field: HTMLInputElement, text: string, byEdit: boolean): void {
  const { value, selectionEnd, validity } = field;
  // "1.0" on its way to "1.05", or a date without its year: the echo of these says less than the field shows.
  if (byEdit && (validity.badInput || (field.type === "number" && value && text && +value === +text))) return;
  if (field.defaultValue !== text) field.defaultValue = text;
  if ((field.value !== text || validity.badInput) && !(text && field.type === "file")) {
    field.value = text;
    // The caret keeps its distance from the end, which is right for a rejected or a reformatted character.
    const caret = Math.max(0, text.length - value.length + (selectionEnd as number));
    if (selectionEnd !== null && document.activeElement === field) field.setSelectionRange(caret, caret);
  }
}
