import { attributeValue, propertyValue } from "../elements/attributes.ts";
import type { Attributes } from "../elements/generic-element.ts";
import { listenerOf } from "../elements/listener.ts";
import { ATTRIBUTE, CHILD, LISTENER, PROPERTY, SPREAD, type Template } from "../elements/template.ts";
import { printable } from "../html/escape.ts";
import { type Content, FIRST_TEMPLATE, HTML, INSERT, LIST, SET, TEMPLATE } from "../protocol.ts";
import { wireKey } from "./keys.ts";
import {
  COMPONENT,
  ELEMENT,
  ITEMS,
  MARKUP,
  type Mounted,
  type MountedElement,
  type MountedList,
  textOf,
} from "./nodes.ts";
import type { Tree } from "./tree.ts";

/** Writes the op that fills a slot with a new node. */
export function setSlot(slot: number, node: Mounted, tree: Tree): Mounted {
  if (tree.patch) {
    // First, because it may write the templates that it needs.
    const content = toContent(node, slot, tree);
    tree.patch.push(SET, slot, content);
  }
  return node;
}

export function insertItems(list: MountedList, items: Mounted[], index: number, before: number, tree: Tree): void {
  const content = listContent(list, items, index, tree);
  tree.patch?.push(INSERT, list.slot, before, content);
}

/** An attribute's or property's converted value, or a handler, as it is sent. */
export function wireValue(value: unknown): unknown {
  if (typeof value === "string") return printable(value);
  return typeof value === "function" ? listenerOf(value) : value;
}

/** Describes a node to the browser, and gives it the ids that the browser will count out for it. */
export function toContent(node: Mounted, slot: number, tree: Tree): Content {
  node.slot = slot;
  if (tree.survivors?.isCarried(node)) return "";
  switch (node.kind) {
    case ELEMENT:
      return elementContent(node, tree);
    case COMPONENT:
      return toContent(node.child as Mounted, slot, tree);
    case ITEMS:
      return listContent(node, node.items, 0, tree);
    case MARKUP:
      node.isKept = false;
      return [HTML, printable(node.html)];
    default:
      return typeof node.text === "string" ? printable(node.text) : node.text;
  }
}

function listContent(list: MountedList, items: Mounted[], firstIndex: number, tree: Tree): unknown[] {
  const content: unknown[] = new Array(items.length * 2 + 1);
  content[0] = LIST;
  let previous = 0;
  for (let index = 0; index < items.length; index++) {
    const key = wireKey(list, items[index].key, firstIndex + index);
    content[index * 2 + 1] = key === null ? null : key - previous;
    content[index * 2 + 2] = toContent(items[index], tree.nextId++, tree);
    previous = key ?? previous;
  }
  return content;
}

function elementContent(element: MountedElement, tree: Tree): unknown[] {
  const { template, values, children } = element;
  const base = tree.number(element);
  const content: unknown[] = [templateNumber(template, tree)];
  for (let index = 0; index < template.holes.length; index++) {
    const { kind, name, anyText } = template.holes[index];
    const value = values[index];
    if (kind === CHILD) {
      const child = children?.[index];
      content.push(child ? toContent(child, base + index, tree) : wireValue(textOf(value)));
    } else if (kind === ATTRIBUTE) {
      content.push(wireValue(anyText && typeof value === "string" ? value : attributeValue(name, value)));
    } else if (kind === PROPERTY) content.push(wireValue(propertyValue(name, value)));
    else if (kind === LISTENER) content.push(listenerOf(value));
    else if (kind === SPREAD) content.push(spreadContent(value as Attributes));
  }
  return content;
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
