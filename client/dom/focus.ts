import { hasEdits, holdsText } from "../fields/edits.ts";
import { runChunk } from "../load-chunk.ts";

export const autofocus = { isUsed: false };

const wantingFocus = (): HTMLElement[] => [...document.querySelectorAll<HTMLElement>("[autofocus]")];

/** They have had their turn. Those of the first HTML are the browser's. */
const known = new WeakSet<Element>(wantingFocus());

export function watchFocus(): void {
  let last = document.activeElement;
  addEventListener("focusin", ({ target }) => {
    const dialog = (target as Element).closest("dialog,[role$=dialog]");
    if (dialog && !dialog.contains(last)) runChunk("opener", dialog, last);
    last = target as Element;
  });
}

/** After a patch. One that answers no event of the user's takes the focus from no text field. */
export function focusAdded(isAnswer: boolean): void {
  const active = document.activeElement as Element;
  if (!autofocus.isUsed) return;
  const added = wantingFocus().filter((element) => !known.has(element) && known.add(element));
  if (!holdsText(active) || (isAnswer && !hasEdits(active))) for (const element of added.reverse()) element.focus();
}
