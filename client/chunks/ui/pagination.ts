// The Pagination of `pagewire/ui`. It marks the page that has been asked for until that is there.
import { outbox } from "../../connection/outbox.ts";

let marked: Element | undefined;

document.addEventListener("click", (event) => {
  const item = (event.target as Element).closest?.(".pw-pagination [data-page]:not([aria-disabled])");
  if (!item || event.ctrlKey || event.metaKey || event.shiftKey || event.altKey) return;
  marked?.removeAttribute("data-asked");
  const page = item.getAttribute("data-page");
  marked = item.closest(".pw-pagination")?.querySelector(`[data-page="${page}"]:not([data-step])`) ?? item;
  marked.setAttribute("data-asked", "");
});

export default function pagination(): void {
  if (!outbox.size) marked?.removeAttribute("data-asked");
}

for (const name of ["patch", "drop"]) document.addEventListener(`pagewire:${name}`, pagination);
