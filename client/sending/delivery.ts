import { namedHole } from "../dom/holes.ts";
import { syncFields } from "../fields/sync.ts";
import { slowEventMs } from "../foundation/first-html.ts";
import { type DropReason, type EventDetail, emit } from "../foundation/page-events.ts";
import { currentUrl } from "../foundation/urls.ts";
import { callChunk } from "../loader/chunks.ts";
import { connection } from "../state/connection.ts";
import { hasEdits, refusedEdits, unsentEdits } from "../state/edits.ts";
import { navigation } from "../state/navigation.ts";
import { isWaiting, type Outgoing, outbox } from "../state/outbox.ts";
import { encodeOutgoing, sendSignal } from "./frames.ts";

/** How many events the server has been sent, and how many of them it has started. */
export const counts = { sent: 0, started: 0 };

/** The client never has more unstarted events out than this, so a burst cannot overrun the server's queue. */
const MAX_UNSTARTED = 128;

export function enqueue(outgoing: Outgoing): void {
  outgoing.delayed = false;
  // It may have been waiting out a debounce, and goes to the end now.
  outbox.delete(outgoing);
  outbox.add(outgoing);
  outgoing.slowTimer = setTimeout(() => {
    emit("slow-event", detailOf(outgoing));
    outgoing.slow = true;
    settle();
  }, slowEventMs);
  sendWaiting();
}

export function sendMessage(type: string, data?: unknown): void {
  enqueue({ type, data, seen: connection.patches });
}

/** Sends what can be sent, in order. */
export function sendWaiting(): void {
  if (connection.ready && document.cookie !== connection.cookies) return void callChunk("cookies", "");
  const committing = new Set<Element | undefined>();
  for (const outgoing of outbox) {
    if (!outgoing.number && !outgoing.delayed && !outgoing.held) {
      // Typing that follows Enter waits for the answer, which may clear the field under it.
      const waits = outgoing.type === "input" && committing.has(outgoing.fields?.[0]);
      if (!connection.ready || connection.isOutOfSync || waits || counts.sent - counts.started >= MAX_UNSTARTED) return;
      if (!send(outgoing)) continue;
    }
    if (outgoing.typedIn) committing.add(outgoing.typedIn);
  }
}

function send(outgoing: Outgoing): boolean {
  // A script may have changed the query, on which a handler's `useSearchParam` has to build.
  if (navigation.shownUrl !== currentUrl()) sendSignal("address", currentUrl());
  const bytes = encodeOutgoing(outgoing);
  const fits = bytes.length <= connection.maxFrameBytes && !needsRefusedText(outgoing);
  for (const field of outgoing.edits ?? []) refusedEdits[fits ? "delete" : "add"](field);
  if (fits) {
    outgoing.number = ++counts.sent;
    connection.sendBytes?.(bytes, true);
  } else drop(outgoing, "too-large");
  return fits;
}

/** Its handler would go on with the text from before the one that was too large. Outside a form, any button may. */
function needsRefusedText({ type, hole, fields }: Outgoing): boolean {
  return [...refusedEdits].some((field) => {
    if (!hole || !field.isConnected || type === "input" || type === "change") return false;
    return fields?.includes(field) || (type === "click" && (!field.form || field.form.contains(hole.element)));
  });
}

export function detailOf({ type, hole }: Outgoing): EventDetail {
  return { type, element: hole?.element };
}

export function finish(outgoing: Outgoing): void {
  const element = outgoing.hole?.element;
  outbox.delete(outgoing);
  clearTimeout(outgoing.slowTimer);
  if (!isWaiting((other) => other.hole?.element === element)) element?.removeAttribute("data-pending");
}

/** Acts on what the server has done with the events so far: frees their fields, and sends what they held back. */
export function settle(): void {
  for (const outgoing of outbox) {
    if (!outgoing.number || outgoing.number > counts.started) continue;
    const field = outgoing.typedIn;
    if (!outgoing.running || !outgoing.edits) outgoing.fields = undefined;
    const cleared = field && !outgoing.fields && namedHole(field, ".value")?.value === "";
    if (cleared && hasEdits(field)) callChunk("forms", "rebase", outgoing);
    else if (!outgoing.running) finish(outgoing);
    // What was typed since does not wait for a handler that takes its time.
    else if (cleared || outgoing.slow) outgoing.typedIn = undefined;
  }
  syncFields();
  sendWaiting();
}

/** Gives up on an event. What the user typed stays, protected as an edit that was never sent. */
export function drop(outgoing: Outgoing, reason: DropReason): void {
  // The server knows what it has dropped itself. Typing is sent again, or has a notice of its own.
  const isNews = (!outgoing.number || reason === "interrupted") && outgoing.type !== "input";
  const all = [...outbox];
  const later = all.slice(all.indexOf(outgoing) + 1);
  const next = later.find(({ hole, delayed }) => hole && !delayed);
  const lost = [...(outgoing.follows ?? []), ...(isNews ? [outgoing.hole] : [])];
  if (next && lost.length) next.follows = [...lost, ...(next.follows ?? [])];
  finish(outgoing);
  for (const field of outgoing.edits ?? []) {
    // Another edit that is on its way has the whole text. A mark that outlasted it would keep the server's values out for good.
    if (!later.some(({ edits }) => edits?.includes(field))) unsentEdits.add(field);
  }
  emit("drop", { ...detailOf(outgoing), reason });
  callChunk("problem", "explain", outgoing, reason);
}

/** The server has only the first `received`, so the others go again. */
export function rewind(received: number): void {
  for (const outgoing of outbox) {
    if (outgoing.number && outgoing.number > received) Object.assign(outgoing, { number: 0, running: false });
  }
  counts.sent = received;
}
