import { SPREAD_NAME } from "../../../runtime/protocol.ts";
import { outbox } from "../../connection/outbox.ts";
import { watchAttributes } from "../../dom/foreign-changes.ts";
import { namedHole } from "../../dom/holes.ts";

/** Enter submits a form whose button is disabled, since the edits that are on their way may enable it. */
export default function enter(field: HTMLInputElement, button: HTMLButtonElement): void {
  const { form } = field;
  const isServers = namedHole(button, "disabled") ?? namedHole(button, SPREAD_NAME);
  if (!form || !isServers || field.localName !== "input" || !namedHole(form, "@submit")?.value) return;
  const earlier = new Set(outbox);
  const { disabled } = button;
  watchAttributes(false);
  button.disabled = false;
  form.requestSubmit(button);
  button.disabled = disabled;
  watchAttributes(true);
  // If the button stays disabled, nothing happens and nothing is said.
  for (const outgoing of outbox) if (!earlier.has(outgoing)) outgoing.repeats = true;
}
