import { AS_BEFORE, CLOSE, type Content, FIRST_TEMPLATE, hasScripts, LIST, OPEN_HOLE } from "../../runtime/protocol.ts";
import {
  addChildHole,
  addNamedHole,
  type ChildHole,
  elementOf,
  forget,
  forgetChildren,
  type Hole,
  ids,
  isChildHole,
  isProperty,
  nodesOf,
} from "../dom/holes.ts";
import { expected, isText } from "../dom/nodes.ts";
import { setText, writeTrusted } from "../dom/trusted-types.ts";
import { callChunk } from "../loader/chunks.ts";
import { setHoleValue } from "./hole-values.ts";
import { prepared } from "./templates.ts";

type TemplateContent = [template: number, ...values: unknown[]];

function isTemplate(content: Content): content is TemplateContent {
  return typeof content === "object" && Number(content[0]) >= FIRST_TEMPLATE;
}

function addComments(hole: ChildHole, parent: Node, before: Node | null): void {
  hole.start = parent.insertBefore(document.createComment(OPEN_HOLE), before);
  hole.end = parent.insertBefore(document.createComment(CLOSE), before);
}

/** Replaces what is in a child hole. */
export function fill(hole: ChildHole, content: Content): void {
  const parent = elementOf(hole);
  const { start, end } = hole;
  const first = start ? start.nextSibling : parent.firstChild;
  forgetChildren(hole);
  if (start && start === end) {
    addComments(hole, parent, start);
    parent.removeChild(start);
  } else if (typeof content !== "object" && isText(first) && first.nextSibling === (end ?? null)) {
    first.data = `${content}`;
    return;
  } else if (start) for (const node of nodesOf(hole).slice(1, -1)) parent.removeChild(node);
  else setText(parent, "");
  append(hole, content, parent);
}

/** Fills an empty child hole. */
export function append(hole: ChildHole, content: Content, parent: Element): void {
  const before = hole.end ?? null;
  if (typeof content !== "object") {
    // `textContent` makes no script object for the text.
    if (!before) setText(parent, `${content}`);
    else if (content !== "") parent.insertBefore(document.createTextNode(`${content}`), before);
  } else if (content[0] === LIST) insertItems(hole, content, parent, before);
  else if (isTemplate(content)) parent.insertBefore(instantiate(content, hole, parent), before);
  else insertMarkup(`${content[1]}`, parent, before);
}

function insertMarkup(html: string, parent: Element, before: Node | null): void {
  // Inserted in these ways, scripts do not run. The chunk runs those that were not there before.
  if (hasScripts(html)) callChunk("scripts", parent, [...parent.querySelectorAll("script")]);
  writeTrusted("HTML", html, (markup) => {
    if (before) parent.insertBefore(document.createElement("i"), before).outerHTML = markup;
    else parent.innerHTML = markup;
  });
}

export function insertItems(list: ChildHole, content: unknown[], parent: Element, before: Node | null): void {
  let key = 0;
  for (let index = 1; index < content.length; index += 2) {
    const item = addChildHole(ids.next++, list);
    const inner = content[index + 1] as Content;
    key += Number(content[index]);
    item.key = content[index] === null ? null : key;
    if (isTemplate(inner)) {
      item.start = item.end = parent.insertBefore(instantiate(inner, item, parent), before);
    } else {
      addComments(item, parent, before);
      append(item, inner, parent);
    }
  }
}

function instantiate(content: TemplateContent, owner: ChildHole, parent: Element): Node {
  const [original, positions, last] = prepared(content[0], parent);
  const root = document.importNode(original, true);
  // All holes are found before any is filled, since filling one shifts the paths of others.
  const found = positions.map(([path, name]): Hole => {
    let node: Node = root;
    for (let index of path) for (node = expected(node.firstChild); index--; ) node = expected(node.nextSibling);
    // The template has an element wherever it has a name.
    const element = name === undefined ? undefined : (node as Element);
    if (element && name) return addNamedHole(ids.next++, owner, element, name);
    const hole = addChildHole(ids.next++, owner, element);
    if (!element) {
      hole.start = node;
      hole.end = expected(node.nextSibling);
    }
    return hole;
  });
  let next = 1;
  found.forEach((hole, index) => {
    const [, , fixedListener] = positions[index];
    const value = fixedListener ?? content[next++];
    if (value !== AS_BEFORE || isProperty(hole)) last[index] = value;
    if (isChildHole(hole)) append(hole, last[index] as Content, elementOf(hole));
    else setHoleValue(hole, last[index]);
  });
  return root;
}

export function removeItem(item: ChildHole): void {
  const parent = elementOf(item);
  for (const node of nodesOf(item)) parent.removeChild(node);
  item.parent?.children?.delete(item);
  forget(item);
}
