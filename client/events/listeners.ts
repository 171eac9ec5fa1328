import type { ListenerOptions } from "../../runtime/protocol.ts";
import { type Hole, namedHole } from "../dom/holes.ts";
import { runChunk } from "../load-chunk.ts";
import { fire } from "./fire.ts";
import { followLink } from "./link-clicks.ts";

/** A listener's name: where it listens, if not on its element, and the event's type. */
const SCOPE_AND_TYPE = /^@(?:(window|document|outside|capture):)?(.*)/;

const WITH_OWN_CHUNK = ["visible", "properties", "uploads"];

const delegated = new Set<string>();

/** Makes sure that the events of a listener hole are heard. */
export function listen(hole: Hole): void {
  const name = hole.name as string;
  const [, scope, type] = name.match(SCOPE_AND_TYPE) as string[];
  if ((hole.value as ListenerOptions | null)?.commands) runChunk("commands");
  if (WITH_OWN_CHUNK.includes(type)) runChunk(type, hole);
  if (scope) runChunk("distant", hole);
  if (delegated.has(name)) return;
  delegated.add(name);
  if (type === "submit") runChunk("forms");
  if (scope) {
    // Heard here, so that nothing is missed while the chunk loads. A click outside counts even where it is stopped.
    (scope === "document" ? document : window).addEventListener(type, (event) => runChunk("distant", name, event), {
      capture: scope !== "window" && scope !== "document",
      passive: false,
    });
  } else {
    // An event that bubbles is heard last, so that a script can stop it. One that does not can only be captured.
    document.addEventListener(type, (event) => event.bubbles || dispatch(event), { capture: true, passive: false });
    document.addEventListener(type, dispatch, { passive: false });
  }
}

/** Sends an event to each listener on its way. */
export function dispatch(event: Event): void {
  let node = event.target as Node | null;
  while (node && !fire(namedHole(node, `@${event.type}`), event) && event.bubbles) node = node.parentNode;
  // A `stop` keeps the click from the window, and a link must still not load a page.
  if (event.type === "click" && event.cancelBubble) followLink(event as MouseEvent);
}
