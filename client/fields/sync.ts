import { namedHoles } from "../dom/holes.ts";
import { editedAt, hasEdits, typing } from "../state/edits.ts";
import { writeField } from "./write.ts";

/** Controls to bring in line with the server once no edit of theirs is outstanding. True if an edit is the cause. */
export const touched = new Map<Element, boolean>();

export function touch(element: Element | null | undefined, byEdit?: boolean): void {
  if (element) touched.set(element, byEdit || !!touched.get(element));
}

/** Writes the server's values into the touched controls that are free for it. */
export function syncFields(): void {
  for (const [element, byEdit] of touched) {
    if (hasEdits(element) || (typing.composing && typing.field === element)) continue;
    touched.delete(element);
    editedAt.delete(element);
    for (const hole of namedHoles(element)) writeField(element, hole, byEdit);
  }
}
