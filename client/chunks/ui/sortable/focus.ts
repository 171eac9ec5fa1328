import { namedHole } from "../../../dom/holes.ts";
import { itemOf, LIST, type Move } from "./moves.ts";

/** An item that the server has put into another list is made anew there. The user goes on where they were in it. */

let last: (Pick<Move, "id" | "to"> & { element: HTMLInputElement; item: Element }) | undefined;

function namesakes(item: Element, { localName }: Element): HTMLInputElement[] {
  return [...item.querySelectorAll<HTMLInputElement>(localName)];
}

export function refocus(): void {
  const item = last && document.activeElement === document.body && itemOf(last);
  if (!last || !item || last.element.isConnected) return;
  const old = last.element;
  const next = namesakes(item, old)[namesakes(last.item, old).indexOf(old)];
  if (!next) return;
  next.focus({ preventScroll: true });
  if (old.selectionStart == null) return;
  if (!namedHole(next, ".value")) next.value = old.value;
  next.setSelectionRange(old.selectionStart, old.selectionEnd);
}

document.addEventListener("focusin", ({ target }) => {
  const element = target as HTMLInputElement;
  const item = element.closest<HTMLElement>(`${LIST}>[data-id]`);
  last = item ? { id: item.dataset.id as string, to: item.parentElement as HTMLElement, element, item } : undefined;
});
addEventListener("pointerdown", ({ target }) => last?.element.contains(target as Node) || forget(), true);
document.addEventListener("pagewire:patch", refocus);

function forget(): void {
  last = undefined;
}
