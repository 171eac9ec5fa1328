import type { Content, Redraw } from "../../../../runtime/protocol.ts";
import { ROOT_HOLE } from "../../../../runtime/protocol.ts";
import { drop } from "../../../connection/delivery.ts";
import { line } from "../../../connection/line.ts";
import { type Outgoing, outbox } from "../../../connection/outbox.ts";
import { setStatus } from "../../../connection/status.ts";
import { foreign } from "../../../dom/foreign-changes.ts";
import { addHole, type Hole, holes, ids, isListener, namedHole, namedHoles, nodesOf } from "../../../dom/holes.ts";
import { askForRedraw } from "../../../dom/patch.ts";
import { append } from "../../../dom/slots.ts";
import { listen } from "../../../events/listeners.ts";
import { sendDelayed } from "../../../events/pacing.ts";
import { eventFrame } from "../../../events/read-event.ts";
import { everEdited, hasEdits, unsentEdits } from "../../../fields/edits.ts";
import { touch, touched } from "../../../fields/sync.ts";
import { reload, runChunk } from "../../../load-chunk.ts";
import { emit, pageEnd, pageStart } from "../../../page.ts";
import { editedFields, listenerOf, resetField, settleEdits } from "./edits.ts";
import { Identities } from "./identity.ts";
import { type Morph, morphNodes } from "./morph.ts";
import type { IsSame } from "./same-handler.ts";
import { compareHandlers, listenerKey } from "./same-handler.ts";

/** Selectors from `view.redraw`, waiting for the tree to come. */
let forcing: string[] = [];

/** Given a selector, asks the server for the tree. Given the tree, reconciles the page with it. */
export default function reconcileOrAsk(first: number | string, content: Content, redraw: Redraw): void {
  if (typeof first === "string") {
    // An invalid one throws here, where it harms nothing.
    document.querySelector(first);
    forcing.push(first);
    askForRedraw();
    return;
  }
  try {
    reconcile(first, content, redraw, forcing.join());
  } catch (error) {
    reload();
    throw error;
  } finally {
    forcing = [];
  }
}

/**
 * Makes the page show `content`, a whole tree with new ids, while keeping the elements that it has, and with them focus,
 * caret, unsent text and scroll. Elements that match `force` also lose whatever scripts did to them.
 */
function reconcile(firstId: number, content: Content, redraw: Redraw, force: string): void {
  // Chunks take back what they show ahead of the server, which is no part of what the page is.
  line.beforeChange?.();
  emit("reconcile");
  // From now on the ids of the first HTML name other holes.
  document.querySelector("script[data-holes]")?.removeAttribute("data-holes");
  const oldRoot = holes.get(ROOT_HOLE) as Hole;
  const before = new Identities(oldRoot);
  const waiting = [...outbox].filter((outgoing) => outgoing.hole && !outgoing.number);
  const fingerprints = waiting.map(({ hole }) => before.fingerprint(hole?.element as Element));
  const edited = redraw.otherAccount ? [] : editedFields();
  const focused = document.activeElement as HTMLElement | null;
  const { scrollX, scrollY } = window;

  // Where the server has changed an attribute since a script did, its newest value is in the hole.
  for (const hole of holes.values()) {
    const changed = foreign.get(hole.element as Node) ?? {};
    for (const { name = "", value } of [hole, ...namedHoles(hole.element)]) {
      if (name in changed) changed[name] = value as string | null;
    }
  }
  holes.clear();
  ids.next = firstId;
  const root = addHole(ROOT_HOLE);
  const fresh = document.createElement("div");
  append(root, content, fresh);

  const forced = new Set(force ? document.querySelectorAll(force) : []);
  const morph: Morph = { before, after: new Identities(root), kept: new Map(), forced };
  const parent = pageStart.parentNode as Element;
  if (pageEnd.parentNode !== parent) parent.appendChild(pageEnd);
  root.start = pageStart;
  root.end = pageEnd;
  if (redraw.otherAccount) for (const node of nodesOf(root).slice(1, -1)) parent.removeChild(node);
  morphNodes(parent, nodesOf(root).slice(1, -1), [...fresh.childNodes], pageEnd, morph, false);
  pointAtKept(morph.kept);
  for (const element of forced) for (const field of [element, ...element.querySelectorAll("*")]) resetField(field);

  const after = new Identities(root);
  const isSame = compareHandlers(redraw, line.rebuilt ? line.lastLag : 0);
  waiting.forEach((outgoing, index) => {
    // The user has counted on state that is gone.
    if (redraw.tooLarge) outgoing.follows = [undefined];
    readdress(outgoing, after.fingerprint(outgoing.hole?.element as Element) === fingerprints[index], isSame);
  });
  for (const outgoing of outbox) {
    const isOthers = (redraw.otherAccount || redraw.otherSession) && outgoing.type === "message" && !outgoing.hole;
    if (isOthers && !outgoing.number) drop(outgoing, "target-changed");
  }
  const { resend, lost } = settleEdits(
    edited.filter(({ field }) => everEdited.has(field) || unsentEdits.has(field)),
    redraw,
    isSame,
  );
  resendFirst(resend);
  for (const outgoing of outbox) outgoing.seen = outgoing.shown = line.patches + 1;
  if (lost.length) runChunk("problem", "lost", "dropped", lost.join("\n\n"));
  if (redraw.tooLarge) runChunk("problem", "lost", "reset");
  else if (redraw.interrupted) runChunk("problem", "lost", "interrupted");
  // For the reload, which has the fields of the page before this one.
  if (line.rebuilt) emit("rebuilt", [redraw, (lag: number) => compareHandlers(redraw, lag), listenerOf]);
  line.damaged = line.rebuilt = false;
  emit("reconciled");
  if (focused?.isConnected && focused !== document.activeElement) focused.focus({ preventScroll: true });
  scrollTo({ left: scrollX, top: scrollY, behavior: "instant" });
  if (line.ready) setStatus("connected");
}

/** The new holes were made on new elements, and now move to the kept ones. */
function pointAtKept(kept: Map<Node, Element>): void {
  for (const hole of holes.values()) {
    hole.element = kept.get(hole.element as Node) ?? hole.element;
    hole.start = kept.get(hole.start as Node) ?? hole.start;
    hole.end = kept.get(hole.end as Node) ?? hole.end;
  }
  for (const [fresh, element] of kept) {
    const named = namedHoles(element);
    for (const hole of named) hole.element = element;
    for (const hole of named) if (isListener(hole)) listen(hole);
    // A field that has a value but no handler is the user's once edited.
    const isUsers = everEdited.has(element) && !hasEdits(element) && !hasHandler(element);
    if (touched.delete(fresh as Element) && !isUsers) touch(element, true);
  }
}

function hasHandler(field: Element): boolean {
  for (let node: Node | null = field; node; node = node.parentNode) {
    if (["@input", "@change", "@click"].some((name) => namedHole(node, name)?.value)) return true;
  }
  return false;
}

/** An event made against the old tree goes to its element's new id, if that is certainly about the same record. */
function readdress(outgoing: Outgoing, isSameElement: boolean, isSame: IsSame): void {
  const old = outgoing.hole as Hole;
  const { element, name } = old;
  const hole = isSameElement && element?.isConnected ? namedHole(element, name as string) : undefined;
  if (hole?.value && isSame(listenerKey(old), hole, outgoing.seen)) {
    outgoing.hole = hole;
    outgoing.frame = eventFrame(hole, outgoing.frame[2]);
  } else drop(outgoing, "target-changed");
}

/** Edits that the view has missed go first, since a waiting click may be about to save them. */
function resendFirst(fields: Element[]): void {
  const waiting = [...outbox];
  outbox.clear();
  for (const field of fields) field.dispatchEvent(new Event("input", { bubbles: true }));
  sendDelayed();
  for (const outgoing of waiting) outbox.add(outgoing);
}
