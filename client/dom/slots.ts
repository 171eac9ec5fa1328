import { AS_BEFORE, CLOSE, type Content, FIRST_TEMPLATE, LIST, OPEN_HOLE } from "../../runtime/protocol.ts";
import { runChunk } from "../load-chunk.ts";
import { setHoleValue } from "./hole-values.ts";
import { addHole, forget, forgetChildren, type Hole, ids, isProperty, nodesOf } from "./holes.ts";
import { TEXT_NODE } from "./nodes.ts";
import { prepared } from "./templates.ts";
import { setText, writeTrusted } from "./trusted-types.ts";

export function parentOf(slot: Hole): Element {
  return slot.element ?? (slot.start?.parentNode as Element);
}

function addComments(slot: Hole, parent: Node, before: Node | null): void {
  slot.start = parent.insertBefore(document.createComment(OPEN_HOLE), before);
  slot.end = parent.insertBefore(document.createComment(CLOSE), before);
}

/** Replaces what is in a slot. */
export function fill(slot: Hole, content: Content): void {
  const parent = parentOf(slot);
  const { start, end } = slot;
  const first = start ? start.nextSibling : parent.firstChild;
  forgetChildren(slot);
  if (start && start === end) {
    addComments(slot, parent, start);
    parent.removeChild(start);
  } else if (typeof content !== "object" && first?.nodeType === TEXT_NODE && first.nextSibling === (end ?? null)) {
    (first as Text).data = content as string;
    return;
  } else if (start) for (const node of nodesOf(slot).slice(1, -1)) parent.removeChild(node);
  else setText(parent, "");
  append(slot, content, parent);
}

/** Fills an empty slot. */
export function append(slot: Hole, content: Content, parent: Element): void {
  const before = slot.end ?? null;
  if (typeof content !== "object") {
    // `textContent` makes no script object for the text.
    if (!before) setText(parent, `${content}`);
    else if (content !== "") parent.insertBefore(document.createTextNode(content as string), before);
  } else if (content[0] === LIST) insertItems(slot, content, parent, before);
  else if ((content[0] as number) >= FIRST_TEMPLATE) parent.insertBefore(instantiate(content, slot, parent), before);
  else insertMarkup(content[1] as string, parent, before);
}

function insertMarkup(html: string, parent: Element, before: Node | null): void {
  // Inserted in these ways, scripts do not run. The chunk runs those that were not there before.
  if (/<script/i.test(html)) runChunk("scripts", parent, [...parent.querySelectorAll("script")]);
  writeTrusted("HTML", html, (markup) => {
    if (before) parent.insertBefore(document.createElement("i"), before).outerHTML = markup;
    else parent.innerHTML = markup;
  });
}

export function insertItems(list: Hole, content: unknown[], parent: Element, before: Node | null): void {
  let key = 0;
  for (let index = 1; index < content.length; index += 2) {
    const item = addHole(ids.next++, list);
    const inner = content[index + 1] as Content;
    key += content[index] as number;
    item.key = content[index] === null ? null : key;
    if (typeof inner === "object" && (inner[0] as number) >= FIRST_TEMPLATE) {
      item.start = item.end = parent.insertBefore(instantiate(inner, item, parent), before);
    } else {
      addComments(item, parent, before);
      append(item, inner, parent);
    }
  }
}

function instantiate(content: unknown[], slot: Hole, parent: Element): Node {
  const [original, spots, last] = prepared(content[0] as number, parent);
  const root = document.importNode(original, true);
  // All holes are found before any is filled, since filling one shifts the paths of others.
  const found = spots.map(([path, name]) => {
    let node: Node = root;
    for (let index of path) for (node = node.firstChild as Node; index--; ) node = node.nextSibling as Node;
    if (name !== undefined) return addHole(ids.next++, slot, node as Element, name);
    const hole = addHole(ids.next++, slot);
    hole.start = node;
    hole.end = node.nextSibling as Node;
    return hole;
  });
  let next = 1;
  found.forEach((hole, index) => {
    const [, , fixedListener] = spots[index];
    const value = fixedListener ?? content[next++];
    if (value !== AS_BEFORE || isProperty(hole)) last[index] = value;
    if (hole.name) setHoleValue(hole, last[index]);
    else append(hole, last[index] as Content, parentOf(hole));
  });
  return root;
}

export function removeItem(item: Hole): void {
  const parent = parentOf(item);
  for (const node of nodesOf(item)) parent.removeChild(node);
  item.parent?.children?.delete(item);
  forget(item);
}
