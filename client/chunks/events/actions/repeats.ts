import { type ListenerHole, optionsOf } from "../../../dom/holes.ts";
import { type Field, targetOf } from "../../../dom/nodes.ts";
import { type Outgoing, outbox } from "../../../state/outbox.ts";

/** Nobody aims at another row in less. */
const DOUBLE_CLICK_MS = 400;

export function actionOf(hole: ListenerHole | undefined): number | undefined {
  return optionsOf(hole).action;
}

function pendingAround(target: Node, types: string[]): Outgoing | undefined {
  return [...outbox].find(
    ({ hole, type }) => actionOf(hole) && types.includes(type) && hole?.element?.contains(target),
  );
}

let lastClick: { element: Element | undefined; at: number } | undefined;

/** A row that hides at the first click lets the next one slide under the pointer, for the second. */
function stopSecondClick(event: MouseEvent): void {
  if (!lastClick || event.detail < 2 || event.timeStamp - lastClick.at > DOUBLE_CLICK_MS) return;
  if (lastClick.element?.contains(targetOf(event))) return;
  event.preventDefault();
  event.stopImmediatePropagation();
}

function noteClick(event: MouseEvent): void {
  const outgoing = pendingAround(targetOf(event), ["click"]);
  lastClick = outgoing && { element: outgoing.hole?.element, at: event.timeStamp };
}

/** What each pending change has made of its control. */
const accepted = new WeakMap<Outgoing, [control: Field, state: object]>();

/** A choice that a pending action has ignored must not look as if it had been taken. */
function takeBackChoice(event: Event): void {
  const control = targetOf(event);
  const outgoing = pendingAround(control, ["change", "input", "click"]);
  if (!outgoing?.edits?.includes(control) || !control.matches("select:not([multiple]),[type=checkbox],[type=radio]"))
    return;
  const earlier = accepted.get(outgoing);
  const { checked, value } = control;
  if (earlier) Object.assign(...earlier);
  else accepted.set(outgoing, [control, checked === undefined ? { value } : { checked }]);
}

export function watchRepeats(): void {
  addEventListener("click", stopSecondClick, true);
  addEventListener("click", noteClick);
  addEventListener("change", takeBackChoice);
}
