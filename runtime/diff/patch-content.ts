import type { Attributes } from "../elements/attributes.ts";
import { attributeValue, propertyValue } from "../elements/attributes.ts";
import { listenerOf, needsNewListener } from "../elements/listener.ts";
import { CHILD, FIXED_LISTENER, type Hole, LISTENER, PROPERTY, SPREAD, type Template } from "../elements/template.ts";
import { printable } from "../escape.ts";
import { AS_BEFORE, type Content, FIRST_TEMPLATE, HTML, INSERT, LIST, SET, TEMPLATE } from "../protocol.ts";
import { wireKey } from "../tree/keys.ts";
import {
  COMPONENT,
  ELEMENT,
  FOLD,
  ITEMS,
  MARKUP,
  type Mounted,
  type MountedElement,
  type MountedList,
  textOf,
} from "../tree/nodes.ts";
import type { Tree } from "../tree/tree.ts";

/** Writes the op that fills a hole with a new node. */
export function fillHole(holeId: number, node: Mounted, tree: Tree): Mounted {
  if (tree.patch) {
    // First, because it may write the templates that it needs.
    const content = toContent(node, holeId, tree);
    tree.patch.push(SET, holeId, content);
  }
  return node;
}

export function insertItems(list: MountedList, items: Mounted[], index: number, before: number, tree: Tree): void {
  const content = listContent(list, items, index, tree, new Map());
  tree.patch?.push(INSERT, list.holeId, before, content);
}

/** An attribute's or property's converted value, or a handler, as it is sent. */
export function wireValue(value: unknown): unknown {
  if (typeof value === "string") return printable(value);
  return typeof value === "function" ? listenerOf(value) : value;
}

/** For each template in one op's content: its number, and the values that it last had. */
export type Sent = Map<Template, LastSent>;

interface LastSent {
  readonly number: number;
  readonly values: unknown[];
}

/** Describes a node to the browser, and gives it the ids that the browser will count out for it. */
export function toContent(node: Mounted, holeId: number, tree: Tree, sent: Sent = new Map()): Content {
  node.holeId = holeId;
  if (tree.kept?.isCarried(node)) return "";
  switch (node.kind) {
    case ELEMENT:
      return elementContent(node, tree, sent);
    case COMPONENT:
      return toContent(node.child, holeId, tree, sent);
    case FOLD:
      return node.toContent(tree, sent);
    case ITEMS:
      return listContent(node, node.items, 0, tree, sent);
    case MARKUP:
      node.isKept = false;
      return [HTML, printable(node.html)];
    default:
      return typeof node.text === "string" ? printable(node.text) : node.text;
  }
}

function listContent(list: MountedList, items: Mounted[], firstIndex: number, tree: Tree, sent: Sent): unknown[] {
  const content: unknown[] = new Array(items.length * 2 + 1);
  content[0] = LIST;
  let previous = 0;
  for (let index = 0; index < items.length; index++) {
    const key = wireKey(list, items[index].key, firstIndex + index);
    content[index * 2 + 1] = key === null ? null : key - previous;
    content[index * 2 + 2] = toContent(items[index], tree.nextId++, tree, sent);
    previous = key ?? previous;
  }
  return content;
}

function elementContent(element: MountedElement, tree: Tree, sent: Sent): unknown[] {
  const { template, values } = element;
  const { holes } = template;
  const base = tree.number(element);
  const last = lastSent(template, tree, sent);
  const content: unknown[] = new Array(template.sentValues + 1);
  content[0] = last.number;
  for (let index = 0, at = 1; index < holes.length; index++) {
    const { kind } = holes[index];
    if (kind === FIXED_LISTENER) continue;
    const child = kind === CHILD && element.childAt(index);
    const before = last.values[index];
    last.values[index] = child ? undefined : values[index];
    content[at++] = child
      ? toContent(child, base + index, tree, sent)
      : holeContent(holes[index], values[index], before);
  }
  return content;
}

export function lastSent(template: Template, tree: Tree, sent: Sent): LastSent {
  let last = sent.get(template);
  if (!last) {
    last = { number: templateNumber(template, tree), values: [] };
    sent.set(template, last);
  }
  return last;
}

/** For a hole that holds no node. `before` is what it had in the last element of its template. */
export function holeContent({ kind, name, anyText }: Hole, value: unknown, before: unknown): unknown {
  if (kind === PROPERTY) return wireValue(propertyValue(name, value));
  if (typeof value === "string" && value === before && value) return AS_BEFORE;
  if (kind === CHILD) return wireValue(textOf(value));
  if (kind === LISTENER) return listenerOf(value);
  if (kind !== SPREAD) return wireValue(anyText && typeof value === "string" ? value : attributeValue(name, value));
  const attributes = value as Attributes;
  return isSameSpread(before as Attributes | undefined, attributes) ? AS_BEFORE : spreadContent(attributes);
}

function isSameSpread(before: Attributes | undefined, attributes: Attributes): boolean {
  if (!before) return false;
  let count = 0;
  for (const name in attributes) {
    const value = attributes[name];
    if (value !== before[name] && (typeof value !== "function" || needsNewListener(before[name], value))) return false;
    count++;
  }
  for (const _ in before) count--;
  return count === 0;
}

function spreadContent(attributes: Attributes): Attributes {
  const content: Attributes = {};
  for (const name in attributes) content[name] = wireValue(attributes[name]);
  return content;
}

function templateNumber(template: Template, tree: Tree): number {
  tree.sentTemplates ??= new Map();
  let number = tree.sentTemplates.get(template);
  if (number === undefined) {
    number = FIRST_TEMPLATE + tree.sentTemplates.size;
    tree.sentTemplates.set(template, number);
    tree.patch?.push(TEMPLATE, template.tree);
  }
  return number;
}

declare module "../tree/nodes.ts" {
  interface MountedFold {
    toContent(tree: Tree, sent: Sent): Content;
  }
}
