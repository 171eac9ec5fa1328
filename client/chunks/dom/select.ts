import type { Field } from "../../dom/nodes.ts";
import { defineChunk } from "../../loader/chunks.ts";
import { everEdited } from "../../state/edits.ts";

/** Gives a select the server's value. Unless it is `controlled`, that is only its default, and the user's choice stays. */
function writeOptions(select: Field, value: unknown, controlled: boolean): void {
  const keepsChoice = !controlled && everEdited.has(select);
  const options = [...(select.options ?? [])];
  const usersChoice = options.filter((option) => option.selected);
  for (const option of options) {
    const chosen = [value].flat().includes(option.value);
    if (option.defaultSelected !== chosen) option.defaultSelected = chosen;
    if (controlled) option.selected = chosen;
    else if (keepsChoice) option.selected = usersChoice.includes(option);
  }
  if (keepsChoice) for (const option of usersChoice) option.selected = true;
}

defineChunk("select", writeOptions);
