import { SPREAD_NAME } from "../../runtime/protocol.ts";
import { isWaiting, type Outgoing } from "../connection/outbox.ts";
import { namedHole } from "../dom/holes.ts";
import { runChunk } from "../load-chunk.ts";

/** The page is a round trip behind, so the server decides whether a control is disabled. */

/** The control that has to be enabled for a click or a submit. A button whose own click has been sent has passed. */
export function controlOf(event: Event): Element | null | undefined {
  const { submitter } = event as SubmitEvent;
  if (event.type === "click") return (event.target as Element).closest?.("button,input,select,textarea");
  return isWaiting(({ type, hole, repeats }) => type === "click" && hole?.element === submitter && !repeats)
    ? null
    : submitter;
}

/** The holes that can disable an event's control. The server finds those of the listener's own element itself. */
export function gatesOf({ control, hole }: Outgoing): number[] {
  const gates = [];
  for (let element = control; element; element = element.parentElement?.closest("fieldset")) {
    const gate = namedHole(element, SPREAD_NAME) ?? namedHole(element, "disabled");
    const isInLegend = element.querySelector(":scope>legend")?.contains(control as Element);
    if (gate && element !== hole?.element && !isInLegend) gates.push(gate.id);
  }
  return gates;
}

/** The first key in a form whose submit button is disabled loads the chunk that Enter needs. */
export function submitAhead({ target, keyCode, defaultPrevented }: KeyboardEvent): void {
  const button = (target as HTMLInputElement).form?.querySelector(":default:disabled:not(option,[checked])");
  if (!button) return;
  if (keyCode === 13 && !defaultPrevented && isWaiting(({ edits }) => edits)) runChunk("enter", target, button);
  else runChunk("enter");
}
