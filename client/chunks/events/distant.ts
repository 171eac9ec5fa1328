import { type Hole, holes, namedHole } from "../../dom/holes.ts";
import { fire } from "../../events/fire.ts";

const listeners = new Map<string, Set<Hole>>();

function deliver(name: string, event: Event): void {
  const group = listeners.get(name) ?? new Set();
  // The path is empty if the event had to wait for this chunk.
  const isInside = (element: Element): boolean =>
    event.composedPath().includes(element) || Node.prototype.contains.call(element, event.target as Node);
  for (const hole of group) {
    // A rebuilt view gives the same ids to other holes.
    const isCurrent = holes.get(hole.id)?.element === hole.element && namedHole(hole.element, name) === hole;
    if (!isCurrent) group.delete(hole);
    else if (!name.startsWith("@outside:") || !isInside(hole.element as Element)) fire(hole, event);
  }
}

/**
 * Listeners on the window, on the document, and for clicks outside an element. Given a hole, adds it. Given the name
 * of such holes, hands them an event.
 */
export default function distant(subject: Hole | string, event: Event): void {
  if (typeof subject === "string") deliver(subject, event);
  else {
    const name = subject.name as string;
    listeners.set(name, (listeners.get(name) ?? new Set<Hole>()).add(subject));
  }
}
