import { namedHole } from "../../dom/holes.ts";
import { type Field, focusedElement, targetOf } from "../../dom/nodes.ts";
import { onPage } from "../../foundation/page-events.ts";
import { defineChunk } from "../../loader/chunks.ts";

/** Opens or closes a dialog through its methods, since the attribute alone neither makes nor ends a modal. */
function sync(element: Element): void {
  const open = namedHole(element, ".open")?.value;
  if (open == null || !(element instanceof HTMLDialogElement)) return;
  const modal = open === "modal";
  if (!open) element.close();
  else if (element.isConnected && (!element.open || modal !== element.matches(":modal"))) {
    // The first HTML can only say `open`. Closing that to open it as a modal would fire a close event.
    if (element.matches(":modal")) element.close();
    else element.open = false;
    element[modal ? "showModal" : "show"]();
  }
}

const DIALOG = "dialog,[role$=dialog]";

/** For each dialog that the focus has entered, where it came from. */
const openers = new Map<Element, Field>();

/** A dialog that closes gives the focus back by itself. One that is unrendered cannot. */
function giveBack(): void {
  for (const [dialog, element] of [...openers].reverse()) {
    if (dialog.isConnected) continue;
    openers.delete(dialog);
    if (document.activeElement === document.body) element.focus?.();
  }
}

function entered(dialog: Element, from: Element): void {
  // The focus also comes back to a dialog from one above it.
  if (from.isConnected && !(openers.has(dialog) && from.closest(DIALOG))) openers.set(dialog, from);
  giveBack();
}

let lastFocused = focusedElement();

addEventListener("focusin", (event) => {
  const target = targetOf(event);
  const dialog = target.closest(DIALOG);
  if (dialog && !dialog.contains(lastFocused)) entered(dialog, lastFocused);
  lastFocused = target;
});
onPage("patch", giveBack);

defineChunk("dialog", sync);
