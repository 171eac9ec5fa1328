import { fire } from "../events.ts";
import { type Hole, holes, namedHole } from "../holes.ts";

const listeners = new Map<string, Set<Hole>>();

function hear(scope: string, type: string, group: Set<Hole>): void {
  const source = scope === "window" ? window : document;
  function deliver(event: Event): void {
    for (const hole of group) {
      // A rebuilt view gives the same ids to other holes.
      const isCurrent =
        holes.get(hole.id)?.element === hole.element && namedHole(hole.element, hole.name as string) === hole;
      if (!isCurrent) group.delete(hole);
      else if (scope !== "outside" || !event.composedPath().includes(hole.element as Element)) fire(hole, event);
    }
  }
  // A click outside counts even where a handler stops it.
  source.addEventListener(type, deliver, { passive: false, capture: scope === "outside" });
}

/** Connects a listener on the window, on the document, or for clicks outside its element. */
export default function distant(hole: Hole): void {
  const name = hole.name as string;
  let group = listeners.get(name);
  if (!group) {
    group = new Set();
    listeners.set(name, group);
    const colon = name.indexOf(":");
    hear(name.slice(1, colon), name.slice(colon + 1), group);
  }
  group.add(hole);
}
