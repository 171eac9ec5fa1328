import { SPREAD_NAME } from "../../runtime/protocol.ts";
import { type NamedHole, namedHole } from "../dom/holes.ts";
import { targetOf } from "../dom/nodes.ts";
import { isWaiting, type Outgoing } from "../state/outbox.ts";

/** The page is a round trip behind, so the server decides whether a control is disabled. */

/** The control that has to be enabled for a click or a submit. A button whose own click has been sent has passed. */
export function controlOf(event: Event & Partial<SubmitEvent>): Element | null | undefined {
  const { submitter } = event;
  if (event.type === "click") return targetOf(event).closest("button,input,select,textarea");
  return isWaiting(({ type, hole, repeats }) => type === "click" && hole?.element === submitter && !repeats)
    ? null
    : submitter;
}

/** The hole by which the server can disable an element. */
export function disablingHoleOf(element: Element): NamedHole | undefined {
  return namedHole(element, SPREAD_NAME) ?? namedHole(element, "disabled");
}

/** The holes that can disable an event's control. The server finds those of the listener's own element itself. */
export function disablingHoles({ control, hole }: Outgoing): number[] {
  const found = [];
  for (let element = control; element; element = element.parentElement?.closest("fieldset")) {
    const disabling = disablingHoleOf(element);
    const isInLegend = element.querySelector(":scope>legend")?.contains(control ?? null);
    if (disabling && element !== hole?.element && !isInLegend) found.push(disabling.id);
  }
  return found;
}
