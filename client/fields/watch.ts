import { settle } from "../connection/delivery.ts";
import { noteEdit, typing, unsentEdits } from "./edits.ts";
import { syncFields } from "./sync.ts";

export function watchFields(): void {
  addEventListener("input", noteEdit, true);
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
    const { value, defaultValue } = target as HTMLInputElement;
    if (value === defaultValue && unsentEdits.delete(target as Element)) syncFields();
  });
}
