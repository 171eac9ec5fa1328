import { type ChildHole, elementOf, nodesOf } from "./holes.ts";
import { CONTAINED_BY, expected, focusedElement, restoreFocus, targetOf } from "./nodes.ts";

/** Moves a node within the page. `moveBefore` keeps focus, scroll, media and frames as they are. */
export function moveNode(
  parent: Node & { moveBefore?(node: Node, before: Node | null): void },
  node: Node,
  before: Node | null,
): void {
  ((node.isConnected && parent.moveBefore) || parent.insertBefore).call(parent, node, before);
}

/** Elements that have scrolled. Asking all of an item's elements instead would force a layout for every move. */
const scrolled = new Set<Element>();

addEventListener(
  "scroll",
  (event) => {
    for (const element of scrolled.add(targetOf(event))) if (!element.isConnected) scrolled.delete(element);
  },
  true,
);

export function moveItem(item: ChildHole, before: Node | null): void {
  const list = expected(item.parent);
  const focused = focusedElement();
  for (const node of nodesOf(item)) {
    // Firefox forgets inner scroll even with `moveBefore`.
    const inner = [...scrolled].filter(
      (element) => node.compareDocumentPosition(element) & CONTAINED_BY || node === element,
    );
    const offsets = inner.map((each) => ({ left: each.scrollLeft, top: each.scrollTop, behavior: "instant" as const }));
    moveNode(elementOf(list), node, before);
    inner.forEach((element, index) => void element.scrollTo(offsets[index]));
  }
  restoreFocus(focused);
}
