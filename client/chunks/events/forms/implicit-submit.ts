import { namedHole } from "../../../dom/holes.ts";
import { targetOf } from "../../../dom/nodes.ts";
import type { AnyEvent } from "../../../events/kinds.ts";
import { disablingHoleOf } from "../../../sending/disabled.ts";
import { isWaiting } from "../../../state/outbox.ts";

/** Enter submits a form whose button is disabled, since the edits that are on their way may enable it. */
export function submitDespiteDisabled(event: AnyEvent): void {
  const { keyCode, defaultPrevented } = event;
  const { form, localName } = targetOf(event);
  if (keyCode !== 13 || defaultPrevented || localName !== "input" || !form || !namedHole(form, "@submit")) return;
  const button = form.querySelector<HTMLElement>(":default:disabled:not(option,[checked])");
  if (button && disablingHoleOf(button) && isWaiting(({ edits }) => edits)) form.requestSubmit(button);
}
