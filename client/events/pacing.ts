import { enqueue, finish } from "../connection/delivery.ts";
import type { Outgoing } from "../connection/outbox.ts";
import { outbox } from "../connection/outbox.ts";
import type { Hole } from "../dom/holes.ts";
import { optionsOf } from "../dom/holes.ts";
import { CONCLUDING } from "./kinds.ts";

interface PacedHole extends Hole {
  /** When a throttled listener may send again. */
  freeAt?: number;
  newest?: Outgoing;
}

/** Sends an event now, or when its debounce or throttle allows. */
export function sendInTime(outgoing: Outgoing, event: Event): void {
  const hole = outgoing.hole as PacedHole;
  const { debounce, throttle, keys } = optionsOf(hole);
  if (keys || CONCLUDING.includes((event as KeyboardEvent).key ?? event.type)) sendDelayed(hole);
  outgoing.repeats = outbox.has(hole.newest as Outgoing) || (outgoing.control as HTMLButtonElement | null)?.disabled;
  if (hole.newest?.delayed) supersede(hole.newest, outgoing);
  hole.newest = outgoing;
  hole.element?.setAttribute("data-pending", "");
  outbox.add(outgoing);
  const send = (): void => {
    if (!outgoing.delayed || !outbox.has(outgoing)) return;
    if (throttle) hole.freeAt = performance.now() + throttle;
    enqueue(outgoing);
  };
  const wait = debounce ?? (hole.freeAt ?? 0) - event.timeStamp;
  if (wait > 0) setTimeout(send, wait);
  else send();
}

function supersede(older: Outgoing, newer: Outgoing): void {
  // A listener on an ancestor hears many fields, and an edit of one says nothing of another.
  if (older.edits && older.fields?.[0] !== newer.fields?.[0]) enqueue(older);
  else finish(older);
}

/** What the user did earlier reaches the server earlier, debounced or not. */
export function sendDelayed(except?: Hole): void {
  for (const outgoing of [...outbox]) if (outgoing.delayed && outgoing.hole !== except) enqueue(outgoing);
}
