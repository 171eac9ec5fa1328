import type { Hole } from "./holes.ts";
import { nodesOf } from "./holes.ts";
import { CONTAINED_BY } from "./nodes.ts";
import { parentOf } from "./slots.ts";

/** Moves a node within the page. `moveBefore` keeps focus, scroll, media and frames as they are. */
export function moveNode(parent: Node, node: Node, before: Node | null): void {
  const mover = parent as Node & { moveBefore?: Node["insertBefore"] };
  ((node.isConnected && mover.moveBefore) || parent.insertBefore).call(parent, node, before);
}

/** Elements that have scrolled. Asking all of an item's elements instead would force a layout for every move. */
const scrolled = new Set<Element>();

addEventListener(
  "scroll",
  ({ target }) => {
    for (const element of scrolled.add(target as Element)) if (!element.isConnected) scrolled.delete(element);
  },
  true,
);

export function moveItem(item: Hole, before: Hole | undefined): void {
  const list = item.parent as Hole;
  const focused = document.activeElement as HTMLElement;
  for (const node of nodesOf(item)) {
    // Firefox forgets inner scroll even with `moveBefore`.
    const inner = [...scrolled].filter(
      (element) => node.compareDocumentPosition(element) & CONTAINED_BY || node === element,
    );
    const offsets = inner.map((each) => ({ left: each.scrollLeft, top: each.scrollTop, behavior: "instant" as const }));
    moveNode(parentOf(list), node, before?.start ?? list.end ?? null);
    inner.forEach((element, index) => void element.scrollTo(offsets[index]));
  }
  if (focused !== document.activeElement) focused.focus({ preventScroll: true });
}
