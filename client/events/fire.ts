import type { ListenerOptions } from "../../runtime/protocol.ts";
import type { Outgoing } from "../connection/outbox.ts";
import { isWaiting } from "../connection/outbox.ts";
import type { Hole } from "../dom/holes.ts";
import { namedHole, optionsOf } from "../dom/holes.ts";
import { groupOf, hasEdits, unsentEdits } from "../fields/edits.ts";
import { syncFields, touch } from "../fields/sync.ts";
import { runChunk } from "../load-chunk.ts";
import { TOGGLING } from "./kinds.ts";
import { sendInTime } from "./pacing.ts";
import { readEvent } from "./read-event.ts";

/** Listeners that have fired, for `once`. */
const used = new WeakSet<Hole>();

/** Lets one listener hear an event. Returns whether it stopped the event. */
export function fire(hole: Hole | undefined, event: Event): boolean | undefined {
  if (!hole?.value || !concerns(hole, event)) return;
  const { prevent, stop } = optionsOf(hole);
  if (prevent || wouldLoadPage(hole, event)) event.preventDefault();
  if (stop) event.stopPropagation();
  if (!isLocked(hole, event)) {
    used.add(hole);
    act(hole, event);
  } else if (event.type === "change") takeBackChange(event.target as Element);
  else runChunk("problem", "ignored", event, hole);
  return stop;
}

function act(hole: Hole, event: Event): void {
  const { commands, local } = optionsOf(hole);
  const withEvent: Pick<Outgoing, "undo"> = {};
  const started = commands && runChunk("commands", commands, hole.element, withEvent);
  if (!local) sendInTime({ ...readEvent(hole, event), undo: () => started?.then(() => withEvent.undo?.()) }, event);
}

function concerns(hole: Hole, event: Event): boolean {
  const { keys } = optionsOf(hole);
  const { key, keyCode, isComposing } = event as KeyboardEvent;
  // Safari ends a composition before the Enter that has ended it.
  const isComposed = key === "Enter" ? isComposing || keyCode === 229 : key && isComposing;
  if (isEcho(hole.element as Element, event) || isComposed) return false;
  return !keys || keys.includes(chordOf(event as KeyboardEvent));
}

/** The event that follows the server's own opening or closing would come back late, and undo a newer one. */
function isEcho(element: Element, { type }: Event): boolean {
  const open = namedHole(element, ".open")?.value;
  return (
    TOGGLING.includes(type) && !hasEdits(element) && open != null && !!open === (element as HTMLDialogElement).open
  );
}

/** A key press as the server spells the `keys` option: Ctrl, Meta, Alt and Shift as digits, then the key. */
function chordOf({ ctrlKey, metaKey, altKey, shiftKey, key }: KeyboardEvent): string {
  return [+ctrlKey, +metaKey, +altKey, +shiftKey, key].join("").toLowerCase();
}

function wouldLoadPage({ element }: Hole, event: Event): boolean {
  const submitter = (event as SubmitEvent).submitter as HTMLButtonElement | null;
  return event.type === "submit" && (submitter?.formMethod || element?.getAttribute("method")) !== "dialog";
}

function isLocked(hole: Hole, { type }: Event): boolean | undefined {
  const { once, lock = type === "submit", action } = optionsOf(hole);
  return (
    (once && used.has(hole)) ||
    (lock &&
      isWaiting(
        (other) => other.hole === hole || (action && (other.hole?.value as ListenerOptions)?.action === action),
      ))
  );
}

/** A locked listener has ignored this edit, so the control goes back to the server's value. */
function takeBackChange(control: Element): void {
  for (const field of groupOf(control)) if (unsentEdits.delete(field)) touch(field);
  syncFields();
}
