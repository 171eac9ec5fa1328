import { type ListenerHole, optionsOf } from "../dom/holes.ts";
import { enqueue, finish } from "../sending/delivery.ts";
import { type Outgoing, type OutgoingEvent, outbox } from "../state/outbox.ts";
import { type AnyEvent, CONCLUDING } from "./kinds.ts";

/** A listener, with what it has heard so far. */
export interface UsedListener extends ListenerHole {
  /** When a throttled listener may send again. */
  freeAt?: number;
  newest?: Outgoing;
}

/** Sends an event now, or when its debounce or throttle allows. */
export function sendInTime(outgoing: OutgoingEvent, event: AnyEvent): void {
  const hole: UsedListener = outgoing.hole;
  const { newest } = hole;
  const { debounce, throttle, keys } = optionsOf(hole);
  if (keys || CONCLUDING.includes(event.key ?? event.type)) sendDelayed(hole);
  outgoing.repeats = (newest && outbox.has(newest)) || outgoing.control?.disabled;
  if (newest?.delayed) supersede(newest, outgoing);
  hole.newest = outgoing;
  hole.element.setAttribute("data-pending", "");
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
export function sendDelayed(except?: ListenerHole): void {
  for (const outgoing of [...outbox]) if (outgoing.delayed && outgoing.hole !== except) enqueue(outgoing);
}
