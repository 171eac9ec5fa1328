// Listeners on the window, on the document, for clicks outside an element, and for an event's way down.

import { holes, type ListenerHole, namedHole } from "../../dom/holes.ts";
import { targetOf } from "../../dom/nodes.ts";
import { fire } from "../../events/fire.ts";
import type { AnyEvent } from "../../events/kinds.ts";
import { onPage } from "../../foundation/page-events.ts";
import { defineChunk } from "../../loader/chunks.ts";

/** By their name, such as `@window:keydown`. */
const listeners = new Map<string, Set<ListenerHole>>();

/** An event from before the client had loaded has lost its path. */
function pathOf(event: Event): EventTarget[] {
  const path = event.composedPath();
  for (let node: Node | null = targetOf(event); node; node = node.parentNode) path.push(node);
  return path;
}

/** Where the pointer was pressed and released. A selection that is dragged out of a panel ends in a click above both. */
let gesture: EventTarget[] = [];

function noteGesture(event: Event): void {
  if (event.type === "pointerdown") gesture = pathOf(event);
  else if (event.type === "pointerup") gesture.push(...pathOf(event));
}

function isOutside(element: Element, event: AnyEvent): boolean {
  return !pathOf(event).includes(element) && !(event.detail && gesture.includes(element));
}

/** From the outside in. Returns whether a listener has stopped the event. */
function capture(event: Event, node: Node | null): boolean | undefined {
  return !!node && (capture(event, node.parentNode) || fire(namedHole(node, `@capture:${event.type}`), event));
}

function deliver(scope: string, event: Event): void {
  const group = listeners.get(`@${scope}:${event.type}`);
  if (scope === "capture") capture(event, event.target instanceof Node ? event.target : null);
  else {
    for (const hole of group ?? []) {
      const { id, element, name } = hole;
      // A rebuilt view gives the same ids to other holes.
      if (holes.get(id)?.element !== element || namedHole(element, name) !== hole) group?.delete(hole);
      else if (scope !== "outside" || isOutside(element, event)) fire(hole, event);
    }
  }
}

function listen(hole: ListenerHole): void {
  const { name } = hole;
  const [, scope, type] = name.match(/^@(\w+):(.*)/) ?? [];
  if (!listeners.has(name)) {
    listeners.set(name, new Set());
    // A click outside counts even where it is stopped.
    const options = { capture: scope === "capture" || scope === "outside", passive: false };
    (scope === "document" ? document : window).addEventListener(type, (event) => deliver(scope, event), options);
  }
  if (scope !== "capture") listeners.get(name)?.add(hole);
}

for (const type of ["pointerdown", "pointerup"]) addEventListener(type, noteGesture, true);
onPage("replay-capture", (event) => {
  noteGesture(event);
  deliver("capture", event);
  deliver("outside", event);
});
onPage("replay-bubble", (event) => {
  if (event.bubbles) for (const scope of ["document", "window"]) deliver(scope, event);
});

defineChunk("global-listeners", { listen });
