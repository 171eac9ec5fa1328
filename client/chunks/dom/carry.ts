import { CLOSE, OPEN_HOLE } from "../../../runtime/protocol.ts";
import { line } from "../../connection/line.ts";
import { type Hole, holes, nodesOf } from "../../dom/holes.ts";
import { moveNode } from "../../dom/move.ts";
import { askForRedraw } from "../../dom/patch.ts";
import { parentOf } from "../../dom/slots.ts";

/** In the page, where a moved node keeps its focus, scroll and media. */
const aside = document.createElement("div");

let carried: [nodes: Node[], holes: Set<Hole> | undefined][] = [];
let focused: HTMLElement | null = null;

function takeOut(slot: Hole): (typeof carried)[number] {
  const { start, end, children } = slot;
  const parent = parentOf(slot);
  const nodes = !start ? [...parent.childNodes] : start === end ? [start] : nodesOf(slot).slice(1, -1);
  if (start && start === end) {
    slot.start = parent.insertBefore(document.createComment(OPEN_HOLE), start);
    slot.end = parent.insertBefore(document.createComment(CLOSE), start);
  }
  for (const node of nodes) moveNode(aside, node, null);
  slot.children = undefined;
  return [nodes, children];
}

function putIn(slot: Hole, index: number): void {
  const [nodes, children] = carried[index];
  if (!slot.start) parentOf(slot).textContent = "";
  for (const node of nodes) moveNode(parentOf(slot), node, slot.end ?? null);
  for (const child of children ?? []) child.parent = slot;
  slot.children = children;
}

/** Takes what is in some slots out of the page, and after the ops that make new slots for it, puts it into those. */
export default function carry(step: "out" | "in", ids: number[]): void {
  const slots = ids.map((id) => holes.get(id) as Hole);
  try {
    if (line.damaged) return;
    line.beforeChange?.();
    if (step === "out") {
      focused = document.activeElement as HTMLElement;
      document.body.append(aside);
      carried = slots.map(takeOut);
    } else slots.forEach(putIn);
  } catch {
    askForRedraw();
  } finally {
    if (step === "in") {
      aside.replaceChildren();
      aside.remove();
      if (focused !== document.activeElement) focused?.focus({ preventScroll: true });
      carried = [];
    }
  }
}
