import type { Content } from "../../../../runtime/protocol.ts";
import { ROOT_SLOT } from "../../../../runtime/protocol.ts";
import { drop } from "../../../connection/delivery.ts";
import { line } from "../../../connection/line.ts";
import { type Outgoing, outbox } from "../../../connection/outbox.ts";
import { setStatus } from "../../../connection/status.ts";
import { foreign } from "../../../dom/foreign-changes.ts";
import { addHole, type Hole, holes, ids, isListener, namedHole, namedHoles, nodesOf } from "../../../dom/holes.ts";
import { askForRedraw } from "../../../dom/patch.ts";
import { append } from "../../../dom/slots.ts";
import { listen } from "../../../events/listeners.ts";
import { hasEdits, recentEdits, unsentEdits } from "../../../fields/edits.ts";
import { touch, touched } from "../../../fields/sync.ts";
import { reload } from "../../../load-chunk.ts";
import { pageEnd, pageStart } from "../../../page.ts";
import { Identities } from "./identity.ts";
import { type Morph, morphNodes } from "./morph.ts";

/** Selectors from `view.redraw`, waiting for the tree to come. */
let forcing: string[] = [];

/** Given a selector, asks the server for the tree. Given the tree, reconciles the page with it. */
export default function reconcileOrAsk(first: number | string, content: Content): void {
  if (typeof first === "string") {
    // An invalid one throws here, where it harms nothing.
    document.querySelector(first);
    forcing.push(first);
    askForRedraw();
    return;
  }
  try {
    reconcile(first, content, forcing.join());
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
function reconcile(firstId: number, content: Content, force: string): void {
  const oldRoot = holes.get(ROOT_SLOT) as Hole;
  const before = new Identities(oldRoot);
  const waiting = [...outbox].filter((outgoing) => outgoing.hole && !outgoing.number);
  const fingerprints = waiting.map(({ hole }) => before.fingerprint(hole?.element as Element));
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
  const root = addHole(ROOT_SLOT);
  const fresh = document.createElement("div");
  append(root, content, fresh);

  const forced = new Set(force ? document.querySelectorAll(force) : []);
  const morph: Morph = { before, after: new Identities(root), kept: new Map(), forced };
  const parent = pageStart.parentNode as Element;
  if (pageEnd.parentNode !== parent) parent.appendChild(pageEnd);
  root.start = pageStart;
  root.end = pageEnd;
  morphNodes(parent, nodesOf(root).slice(1, -1), [...fresh.childNodes], pageEnd, morph, false);
  pointAtKept(morph.kept);
  for (const element of forced) resetFields(element);

  const after = new Identities(root);
  waiting.forEach((outgoing, index) => {
    readdress(outgoing, after.fingerprint(outgoing.hole?.element as Element) === fingerprints[index]);
  });
  line.damaged = false;
  if (line.rebuilt) resendEdits();
  line.rebuilt = false;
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
    const isUsers = recentEdits.has(element) && !hasEdits(element) && !hasHandler(element);
    if (touched.delete(fresh as Element) && !isUsers) touch(element, true);
  }
}

function hasHandler(field: Element): boolean {
  for (let node: Node | null = field; node; node = node.parentNode) {
    if (["@input", "@change", "@click"].some((name) => namedHole(node, name)?.value)) return true;
  }
  return false;
}

function resetFields(root: Element): void {
  for (const field of [root, ...root.querySelectorAll("*")]) {
    unsentEdits.delete(field);
    if (field instanceof HTMLOptionElement) field.selected = field.defaultSelected;
    if (field instanceof HTMLInputElement) field.checked = field.defaultChecked;
    if (field.matches("textarea,input:not([type=checkbox],[type=radio],[type=file])")) {
      (field as HTMLInputElement).value = (field as HTMLInputElement).defaultValue;
    }
    touch(field);
  }
}

/** An event made against the old tree goes to its element's new id, if that is certainly the same item. */
function readdress(outgoing: Outgoing, same: boolean): void {
  const { element, name } = outgoing.hole as Hole;
  const hole = same && element?.isConnected ? namedHole(element, name as string) : undefined;
  if (!hole?.value) {
    drop(outgoing, "target-changed");
    return;
  }
  outgoing.hole = hole;
  outgoing.frame = [outgoing.frame[0], hole.id, outgoing.frame[2], hole.inSpread ? name : undefined];
}

/** Whether the view should hear of this field again. A choice is repeated only to an `onInput` of its own. */
function isAhead(field: Element): boolean {
  const { type, value, checked } = field as HTMLInputElement;
  const server = namedHole(field, ".value")?.value;
  if (field.matches("textarea,input:not([type=checkbox],[type=radio],[type=file])")) return value !== server;
  if (!namedHole(field, "@input")?.value) return false;
  if (field instanceof HTMLSelectElement) {
    if (server == null) return false;
    const chosen = [server].flat();
    return [...field.options].some((option) => option.selected !== chosen.includes(option.value));
  }
  const ticked = namedHole(field, ".checked")?.value;
  return ticked != null && checked !== !!ticked && (checked || type === "checkbox");
}

/**
 * The checkpoint may be older than the user's edits. `input` is safe to send again, as it says what is, not what to do.
 * `change` and `click` may be commands, and are not repeated.
 */
function resendEdits(): void {
  const ahead: Element[] = [];
  for (const field of new Set([...recentEdits, ...unsentEdits])) {
    const queued = [...outbox].some(({ fields }) => fields?.includes(field));
    if (queued && field.isConnected) continue;
    if (field.isConnected && isAhead(field)) ahead.push(field);
    else unsentEdits.delete(field);
  }
  for (const field of ahead) field.dispatchEvent(new Event("input", { bubbles: true }));
}
