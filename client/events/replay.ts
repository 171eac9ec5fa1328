import { namedHole } from "../dom/holes.ts";
import { targetOf } from "../dom/nodes.ts";
import { noteEdit } from "../fields/note-edit.ts";
import { touched } from "../fields/sync.ts";
import { emit } from "../foundation/page-events.ts";
import { dispatch } from "./listeners.ts";

const page: Window & { pagewireEarly?: Event[] } = window;

/** A few inline bytes in the page have kept what the user did before the client came. */
export function takeEarlyEvents(): Event[] {
  const events = page.pagewireEarly ?? [];
  page.pagewireEarly = undefined;
  return events;
}

export function replay(events: Event[]): void {
  for (const event of events) {
    const { type } = event;
    const target = targetOf(event);
    if (type === "input") noteEdit(event);
    // Without a handler the change is simply the user's, and the first sync must not undo it.
    if ((type === "input" || type === "close") && !namedHole(target, `@${type}`)) touched.delete(target);
    emit("replay-capture", event);
    if (!event.cancelBubble) dispatch(event);
    if (!event.cancelBubble) emit("replay-bubble", event);
  }
}
