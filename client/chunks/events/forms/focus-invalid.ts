import { isWaiting, outgoingByNumber } from "../../../state/outbox.ts";

/** The submit with this number has failed, so its form's first invalid field gets the focus, unless the user types on. */
export function focusInvalid(number: number): void {
  const form = outgoingByNumber(number)?.hole?.element;
  if (!form || isWaiting((outgoing) => outgoing.type === "input" && (outgoing.number || Infinity) > number)) return;
  for (const field of document.querySelectorAll<HTMLInputElement>("[aria-invalid=true]")) {
    if (field.form !== form && !form.contains(field)) continue;
    field.focus();
    if (field.contains(document.activeElement)) return;
  }
}
