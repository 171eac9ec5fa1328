/** For each dialog that the focus has entered, where it came from. */
const openers = new Map<Element, HTMLElement>();

/** A dialog that closes gives the focus back by itself. One that is unrendered cannot. */
function giveBack(): void {
  for (const [dialog, element] of [...openers].reverse()) {
    if (dialog.isConnected) continue;
    openers.delete(dialog);
    if (document.activeElement === document.body) element.focus();
  }
}

document.addEventListener("pagewire:patch", giveBack);

export default function opener(dialog: Element, element: HTMLElement): void {
  // The focus also comes back to a dialog from one above it.
  if (element.isConnected && !(openers.has(dialog) && element.closest("dialog,[role$=dialog]")))
    openers.set(dialog, element);
  giveBack();
}
