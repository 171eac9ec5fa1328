// The Pagination of `pagewire/ui`. It marks the page that has been asked for until that is there.

import { targetOf } from "../../dom/nodes.ts";
import { outbox } from "../../state/outbox.ts";

let marked: Element | undefined;

function numbered(item: Element, page: unknown): HTMLElement | null | undefined {
  return item.closest(".pw-pagination")?.querySelector(`[data-page="${page}"]:not([data-step])`);
}

function onClick(event: MouseEvent): void {
  const item = targetOf(event).closest(".pw-pagination [data-page]:not([aria-disabled])");
  if (!item || event.ctrlKey || event.metaKey || event.shiftKey || event.altKey) return;
  const step = { prev: -1, next: 1 }[item.getAttribute("data-step") ?? ""];
  // Previous and Next count from the page that is on its way.
  const further =
    step && marked?.hasAttribute("data-asked") && numbered(item, Number(marked.getAttribute("data-page")) + step);
  if (further) {
    event.preventDefault();
    event.stopPropagation();
    further.click();
    return;
  }
  marked?.removeAttribute("data-asked");
  marked = numbered(item, item.getAttribute("data-page")) ?? item;
  marked.setAttribute("data-asked", "");
}

addEventListener("click", onClick, true);

function unmark(): void {
  if (!outbox.size) marked?.removeAttribute("data-asked");
}

for (const name of ["patch", "drop"]) document.addEventListener(`pagewire:${name}`, unmark);
