import { namedHole } from "../../dom/holes.ts";
import { allFields, type Field } from "../../dom/nodes.ts";
import { askForRedraw } from "../../patches/patch.ts";
import { disablingHoleOf } from "../../sending/disabled.ts";
import { everEdited, groupOf } from "../../state/edits.ts";

function reset(field: Field): void {
  if (field.options) for (const option of field.options) option.selected = option.defaultSelected;
  else if (field.matches("[type=checkbox],[type=radio]")) field.checked = field.defaultChecked;
  else if (field.value !== field.defaultValue) field.value = field.defaultValue;
}

/** Takes back what Firefox has restored after a reload. Controlled fields have the server's values already. */
function takeBackRestored(): void {
  for (const field of allFields()) {
    const isControlled = [".value", ".checked"].some((name) => namedHole(field, name)?.value != null);
    if (!isControlled && !groupOf(field).some((each) => everEdited.has(each))) reset(field);
  }
  // Only the server knows whether it had disabled these.
  const controls = [...document.querySelectorAll("button,input,select,textarea,fieldset")];
  if (controls.some(disablingHoleOf)) askForRedraw();
}

takeBackRestored();
