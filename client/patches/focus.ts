import { focusedElement } from "../dom/nodes.ts";
import { hasEdits, holdsText } from "../state/edits.ts";

export const autofocus = { isUsed: false };

const wantingFocus = (): HTMLElement[] => [...document.querySelectorAll<HTMLElement>("[autofocus]")];

/** They have had their turn. Those of the first HTML are the browser's. */
const known = new WeakSet<Element>(wantingFocus());

/** After a patch. One that answers no event of the user's takes the focus from no text field. */
export function focusAdded(isAnswer: boolean): void {
  const active = focusedElement();
  if (!autofocus.isUsed) return;
  const added = wantingFocus().filter((element) => !known.has(element) && known.add(element));
  if (!holdsText(active) || (isAnswer && !hasEdits(active))) for (const element of added.reverse()) element.focus();
}
