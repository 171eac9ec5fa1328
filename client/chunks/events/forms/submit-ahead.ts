import { isWaiting } from "../../../connection/outbox.ts";
import { namedHole } from "../../../dom/holes.ts";
import { gateOf } from "../../../events/disabled.ts";

/** Enter submits a form whose button is disabled, since the edits that are on their way may enable it. */
export function submitAhead({ target, keyCode, defaultPrevented }: KeyboardEvent): void {
  const { form, localName } = target as HTMLInputElement;
  if (keyCode !== 13 || defaultPrevented || localName !== "input" || !form || !namedHole(form, "@submit")) return;
  const button = form.querySelector<HTMLElement>(":default:disabled:not(option,[checked])");
  if (button && gateOf(button) && isWaiting(({ edits }) => edits)) form.requestSubmit(button);
}
