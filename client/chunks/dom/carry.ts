import { CLOSE, OPEN_HOLE } from "../../../runtime/protocol.ts";
import { type ChildHole, childHoleById, elementOf, type Hole, nodesOf } from "../../dom/holes.ts";
import { moveNode } from "../../dom/move.ts";
import { type Field, focusedElement, restoreFocus } from "../../dom/nodes.ts";
import { defineChunk } from "../../loader/chunks.ts";
import { changePage } from "../../patches/patch.ts";

/** In the page, where a moved node keeps its focus, scroll and media. */
const aside = document.createElement("div");

type Carried = [nodes: Node[], holes: Set<Hole> | undefined];

let carried: Carried[] = [];
let focused: Field | undefined;

function takeOut(hole: ChildHole): Carried {
  const { start, end, children } = hole;
  const parent = elementOf(hole);
  const nodes = !start ? [...parent.childNodes] : start === end ? [start] : nodesOf(hole).slice(1, -1);
  if (start && start === end) {
    hole.start = parent.insertBefore(document.createComment(OPEN_HOLE), start);
    hole.end = parent.insertBefore(document.createComment(CLOSE), start);
  }
  for (const node of nodes) moveNode(aside, node, null);
  hole.children = undefined;
  return [nodes, children];
}

function putIn(hole: ChildHole, index: number): void {
  const [nodes, children] = carried[index];
  if (!hole.start) elementOf(hole).textContent = "";
  for (const node of nodes) moveNode(elementOf(hole), node, hole.end ?? null);
  for (const child of children ?? []) child.parent = hole;
  hole.children = children;
}

// Takes what is in some child holes out of the page, and after the ops that make new holes for it, puts it into those.
defineChunk("carry", {
  out: (holeIds) =>
    changePage(() => {
      focused = focusedElement();
      document.body.append(aside);
      carried = holeIds.map(childHoleById).map(takeOut);
    }),
  in(holeIds) {
    changePage(() => holeIds.map(childHoleById).forEach(putIn));
    aside.replaceChildren();
    aside.remove();
    restoreFocus(focused);
    carried = [];
  },
});
