import { type Hole, holes, namedHole } from "../../dom/holes.ts";
import { fire } from "../../events/fire.ts";

const listeners = new Map<string, Set<Hole>>();

/** Where the pointer was pressed and released. A selection that is dragged out of a panel ends in a click above both. */
let gesture: EventTarget[] = [];
addEventListener(
  "pointerdown",
  (event) => {
    gesture = event.composedPath();
  },
  true,
);
addEventListener("pointerup", (event) => gesture.push(...event.composedPath()), true);

function deliver(name: string, event: Event): void {
  const group = listeners.get(name) ?? new Set();
  // The path is empty if the event had to wait for this chunk.
  const isInside = (element: Element): boolean =>
    [event.composedPath(), (event as MouseEvent).detail ? gesture : []].some((path) => path.includes(element)) ||
    element.contains(event.target as Node);
  for (const hole of group) {
    // A rebuilt view gives the same ids to other holes.
    const isCurrent = holes.get(hole.id)?.element === hole.element && namedHole(hole.element, name) === hole;
    if (!isCurrent) group.delete(hole);
    else if (!name.startsWith("@outside:") || !isInside(hole.element as Element)) fire(hole, event);
  }
}

/** From the outside in. Returns whether a listener has stopped the event. */
function capture(name: string, event: Event, node: Node | null): boolean | undefined {
  return !!node && (capture(name, event, node.parentNode) || fire(namedHole(node, name), event));
}

/**
 * Listeners on the window, on the document, for clicks outside an element, and for the way down. Given a hole, adds it. Given the name
 * of such holes, hands them an event.
 */
export default function distant(subject: Hole | string, event: Event): void {
  if (typeof subject === "string") {
    if (subject.startsWith("@capture:")) capture(subject, event, event.target as Node);
    else deliver(subject, event);
  } else if (!subject.name?.startsWith("@capture:")) {
    const name = subject.name as string;
    listeners.set(name, (listeners.get(name) ?? new Set<Hole>()).add(subject));
  }
}
