import { SPREAD_NAME } from "../../runtime/protocol.ts";
import { isWaiting, type Outgoing } from "../connection/outbox.ts";
import { type Hole, namedHole } from "../dom/holes.ts";

/** The page is a round trip behind, so the server decides whether a control is disabled. */

/** The control that has to be enabled for a click or a submit. A button whose own click has been sent has passed. */
export function controlOf(event: Event): Element | null | undefined {
  const { submitter } = event as SubmitEvent;
  if (event.type === "click") return (event.target as Element).closest?.("button,input,select,textarea");
  return isWaiting(({ type, hole, repeats }) => type === "click" && hole?.element === submitter && !repeats)
    ? null
    : submitter;
}

export function gateOf(element: Element): Hole | undefined {
  return namedHole(element, SPREAD_NAME) ?? namedHole(element, "disabled");
}

/** The holes that can disable an event's control. The server finds those of the listener's own element itself. */
export function gatesOf({ control, hole }: Outgoing): number[] {
  const gates = [];
  for (let element = control; element; element = element.parentElement?.closest("fieldset")) {
    const gate = gateOf(element);
    const isInLegend = element.querySelector(":scope>legend")?.contains(control as Element);
    if (gate && element !== hole?.element && !isInLegend) gates.push(gate.id);
  }
  return gates;
}
