import { chunkOfListener, LISTENER_PREFIX } from "../../runtime/protocol.ts";
import { type ListenerHole, namedHole } from "../dom/holes.ts";
import { callChunk } from "../loader/chunks.ts";
import { fire } from "./fire.ts";
import { followLink } from "./link-clicks.ts";

const delegated = new Set<string>();

/** Makes sure that the events of a listener hole are heard. */
export function listen(hole: ListenerHole): void {
  const { name } = hole;
  const chunk = chunkOfListener(name);
  if (chunk) callChunk(chunk, "listen", hole);
  if (chunk === "global-listeners" || delegated.has(name)) return;
  delegated.add(name);
  const type = name.slice(LISTENER_PREFIX.length);
  // An event that bubbles is heard last, so that a script can stop it. One that does not can only be captured.
  document.addEventListener(type, (event) => event.bubbles || dispatch(event), { capture: true, passive: false });
  document.addEventListener(type, dispatch, { passive: false });
}

/** Sends an event to each listener on its way. */
export function dispatch(event: Event): void {
  let node = event.target instanceof Node ? event.target : null;
  while (node && !fire(namedHole(node, `@${event.type}`), event) && event.bubbles) node = node.parentNode;
  // A `stop` keeps the click from the window, and a link must still not load a page.
  if (event.type === "click" && event.cancelBubble) followLink(event);
}
