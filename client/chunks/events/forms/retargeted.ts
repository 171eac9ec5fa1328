import { holes, namedHole } from "../../../dom/holes.ts";
import { allFields, type Field } from "../../../dom/nodes.ts";
import { callChunk } from "../../../loader/chunks.ts";
import { everEdited, holdsText, unsentEdits } from "../../../state/edits.ts";
import { isWaiting } from "../../../state/outbox.ts";

/** What each field had at its form's last submit. */
const submitted = new WeakMap<Field, string | undefined>();

/** The fields that the user has changed, and whose values only the browser has. */
function draftsIn(form: unknown): Field[] {
  return allFields().filter(
    (field) =>
      field.form === form &&
      everEdited.has(field) &&
      (namedHole(field, ".value") ?? namedHole(field, ".checked"))?.value == null,
  );
}

export function noteSubmit(form: unknown, hasArrived: boolean): void {
  for (const field of draftsIn(form)) {
    if (hasArrived) submitted.set(field, field.value);
    else submitted.delete(field);
  }
}

function hasOtherDefault(field: Field): boolean {
  return holdsText(field) && ![everEdited.get(field), submitted.get(field)].includes(field.defaultValue);
}

function reset(field: Field): void {
  everEdited.delete(field);
  unsentEdits.delete(field);
  if (field.options) for (const option of field.options) option.selected = option.defaultSelected;
  else if (holdsText(field) || field.type === "file") field.value = field.defaultValue;
  else field.checked = field.defaultChecked;
}

/**
 * A form's listener has come to be about another record, to which its drafts must not go. Unless its row `hasMoved`, that takes
 * a field's new default as proof, since a handler may read records that the form is not about.
 */
export function retargeted(id: number, hasMoved: boolean, isByOwnSubmit: boolean): void {
  const drafts = draftsIn(holes.get(id)?.element);
  if (!hasMoved && !drafts.some(hasOtherDefault)) return;
  const lost = drafts.filter(
    (field) =>
      submitted.get(field) !== field.value || (!isByOwnSubmit && isWaiting(({ fields }) => fields?.includes(field))),
  );
  const typed = lost.map((field) => (holdsText(field) && field.type !== "password" ? field.value : ""));
  drafts.forEach(reset);
  if (!lost.length) return;
  const isTyping = lost.some((field, at) => typed[at] && field === document.activeElement);
  callChunk("problem", "lost", "dropped", typed.filter(Boolean).join("\n\n"), isTyping);
}
