import { namedHole } from "../dom/holes.ts";
import { targetOf } from "../dom/nodes.ts";
import { noteEdit } from "../fields/note-edit.ts";
import { syncFields, touch } from "../fields/sync.ts";
import { postponedDefaults } from "../fields/write.ts";
import { settle } from "../sending/delivery.ts";
import { hasEdits, typing, unsentEdits } from "../state/edits.ts";

export function watchFields(): void {
  addEventListener("input", noteEdit, true);
  // Some autofills and password managers fire only this.
  addEventListener(
    "change",
    (event) => {
      const field = targetOf(event);
      const value = namedHole(field, ".value")?.value;
      if (namedHole(field, "@input") && typeof value === "string" && value !== field.value && !hasEdits(field))
        field.dispatchEvent(new Event("input", { bubbles: true }));
    },
    true,
  );
  addEventListener("compositionstart", (event) => {
    typing.composing = true;
    typing.field = targetOf(event);
  });
  addEventListener("compositionend", () => {
    typing.composing = false;
    // Some browsers fire the composition's last input event after this one.
    setTimeout(settle);
  });
  addEventListener("focusout", (event) => {
    // Typing that ends on the text it began with fires no change event.
    const field = targetOf(event);
    if (field.value === (namedHole(field, ".value")?.value ?? field.defaultValue)) unsentEdits.delete(field);
    if (postponedDefaults.delete(field)) touch(field, true);
    syncFields();
  });
}
