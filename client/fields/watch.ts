import { settle } from "../connection/delivery.ts";
import { namedHole } from "../dom/holes.ts";
import { hasEdits, noteEdit, typing, unsentEdits } from "./edits.ts";
import { syncFields, touch } from "./sync.ts";
import { laggingDefaults } from "./write.ts";

export function watchFields(): void {
  addEventListener("input", noteEdit, true);
  // Some autofills and password managers fire only this.
  addEventListener(
    "change",
    ({ target }) => {
      const field = target as HTMLInputElement;
      const value = namedHole(field, ".value")?.value;
      if (namedHole(field, "@input") && typeof value === "string" && value !== field.value && !hasEdits(field))
        field.dispatchEvent(new Event("input", { bubbles: true }));
    },
    true,
  );
  addEventListener("compositionstart", ({ target }) => {
    typing.composing = true;
    typing.field = target as Element;
  });
  addEventListener("compositionend", () => {
    typing.composing = false;
    // Some browsers fire the composition's last input event after this one.
    setTimeout(settle);
  });
  addEventListener("focusout", ({ target }) => {
    // Typing that ends on the text it began with fires no change event.
    const field = target as HTMLInputElement;
    if (field.value === (namedHole(field, ".value")?.value ?? field.defaultValue)) unsentEdits.delete(field);
    if (laggingDefaults.delete(field)) touch(field, true);
    syncFields();
  });
  // It goes back to the defaults, which a password or a textarea may lack.
  addEventListener("reset", ({ target }) =>
    setTimeout(() => {
      for (const field of (target as HTMLFormElement).elements) touch(field);
      syncFields();
    }),
  );
}
