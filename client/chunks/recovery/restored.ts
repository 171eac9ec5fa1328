import { namedHole } from "../../dom/holes.ts";
import { askForRedraw } from "../../dom/patch.ts";
import { gateOf } from "../../events/disabled.ts";
import { everEdited, groupOf } from "../../fields/edits.ts";

function reset(field: HTMLInputElement & Pick<HTMLSelectElement, "options">): void {
  if (field.localName === "select") for (const option of field.options) option.selected = option.defaultSelected;
  else if (field.matches("[type=checkbox],[type=radio]")) field.checked = field.defaultChecked;
  else if (field.value !== field.defaultValue) field.value = field.defaultValue;
}

/** Takes back what Firefox has restored after a reload. Controlled fields have the server's values already. */
export default function restored(): void {
  for (const field of document.querySelectorAll<never>("input,select,textarea")) {
    const isControlled = [".value", ".checked"].some((name) => namedHole(field, name)?.value != null);
    if (!isControlled && !groupOf(field).some((each) => everEdited.has(each))) reset(field);
  }
  // Only the server knows whether it had disabled these.
  const controls = [...document.querySelectorAll("button,input,select,textarea,fieldset")];
  if (controls.some(gateOf)) askForRedraw();
}
