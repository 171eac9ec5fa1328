import {
  attributeValue,
  DROPS_FIRST_NEWLINE,
  type PropertyValue,
  propertyValue,
  VOID_TAGS,
} from "../elements/attributes.ts";
import type { Attributes } from "../elements/generic-element.ts";
import { listenerOf } from "../elements/listener.ts";
import { PROPERTY } from "../elements/template.ts";
import { CLOSE, CLOSE_HTML, FORM_FIELD, MARKER, OPEN_HTML, OPEN_ITEM } from "../protocol.ts";
import { wireKey } from "../tree/keys.ts";
import {
  COMPONENT,
  ELEMENT,
  ITEMS,
  MARKUP,
  type Mounted,
  type MountedElement,
  type MountedList,
  textOf,
} from "../tree/nodes.ts";
import { wireValue } from "../tree/patch-content.ts";
import type { Tree } from "../tree/tree.ts";
import { HtmlBuffer, utf8 } from "./buffer.ts";
import { escapeAttribute, escapeText } from "./escape.ts";
import { isForeign } from "./find-misnesting.ts";
import { markSelected } from "./selected-options.ts";
import {
  attributeHtml,
  markerJson,
  programOf,
  WRITE_ATTRIBUTE,
  WRITE_CHILD,
  WRITE_KEY,
  WRITE_PROPERTY,
} from "./template-program.ts";

export interface HtmlOptions {
  /** Number the nodes in this tree, and mark the HTML so that the client can adopt it. */
  tree?: Tree;
  /** What a plain POST of this form sends to name it. */
  formId?(form: MountedElement): string;
  /** It answers a plain POST, whose passwords must not come back. */
  posted?: boolean;
}

/** The parser reads what is in these as text or keeps it out of the document, so comments there mark nothing. */
const UNMARKED_CONTENT = new Set(["template", "noscript", "iframe"]);

const KEY_ENTRY = utf8(',"#":');
const QUOTE = utf8('"');

/** The key of the list item that an element is, as the client knows it; undefined if it is no item. */
type ItemKey = number | null | undefined;

export type OwnWriter = (element: MountedElement, options: HtmlOptions, out: HtmlBuffer, key: ItemKey) => void;

export function toHtml(node: Mounted, slot: number, options: HtmlOptions): string {
  return HtmlBuffer.collect((out) => writeHtml(node, slot, options, out), HtmlBuffer.decode);
}

/** Writes a node as HTML. It gives out ids in the same order as `toContent`. */
export function writeHtml(node: Mounted, slot: number, options: HtmlOptions, out: HtmlBuffer, key?: ItemKey): void {
  node.slot = slot;
  if (node.kind === ELEMENT) {
    if (node.template.generic) writeGeneric(node, options, out, key);
    else (node.template.writeHtml ?? writeTemplate)(node, options, out, key);
  } else if (node.kind === COMPONENT) writeHtml(node.child as Mounted, slot, options, out, key);
  else if (node.kind === ITEMS) writeList(node, options, out);
  else if (node.kind === MARKUP)
    out.raw(options.tree ? `<!--${OPEN_HTML}-->${node.html}<!--${CLOSE_HTML}-->` : node.html);
  else writeText(node.text, out);
}

function writeText(text: string | number, out: HtmlBuffer): void {
  if (typeof text === "string") out.text(text, escapeText);
  else out.integer(text);
}

function writeList(list: MountedList, options: HtmlOptions, out: HtmlBuffer): void {
  for (let index = 0, { length } = list.items; index < length; index++) writeItem(list, index, options, out);
}

export function writeItem(list: MountedList, index: number, options: HtmlOptions, out: HtmlBuffer): void {
  const { tree } = options;
  const item = list.items[index];
  if (!tree) {
    writeHtml(item, 0, options, out);
    return;
  }
  const key = wireKey(list, item.key, index);
  let leaf = item;
  while (leaf.kind === COMPONENT) leaf = leaf.child as Mounted;
  if (leaf.kind === ELEMENT) writeHtml(item, tree.nextId++, options, out, key);
  else {
    out.raw(`<!--${OPEN_ITEM}${key}-->`);
    writeHtml(item, tree.nextId++, options, out);
    out.raw(`<!--${CLOSE}-->`);
  }
}

function writeChild(element: MountedElement, hole: number, options: HtmlOptions, out: HtmlBuffer): void {
  const child = element.children?.[hole];
  if (child) writeHtml(child, element.base + hole, options, out);
  else writeText(textOf(element.values[hole]), out);
}

function writeKey(key: ItemKey, out: HtmlBuffer): void {
  if (key === undefined) return;
  out.bytes(KEY_ENTRY);
  if (key === null) out.raw("null");
  else out.integer(key);
}

function writeTemplate(element: MountedElement, options: HtmlOptions, out: HtmlBuffer, key: ItemKey): void {
  const { template, values } = element;
  const { steps, end } = programOf(template, options.tree !== undefined);
  options.tree?.number(element);
  for (let index = 0; index < steps.length; index++) {
    const { before, opening, write, hole } = steps[index];
    out.bytes(before);
    if (write === WRITE_CHILD) writeChild(element, hole, options, out);
    else if (write === WRITE_KEY) writeKey(key, out);
    else {
      const { kind, name, anyText } = template.holes[hole];
      const value = values[hole];
      if (write === WRITE_ATTRIBUTE)
        writeAttribute(opening, anyText && typeof value === "string" ? value : attributeValue(name, value), out);
      else if (write === WRITE_PROPERTY) out.raw(propertyHtml(name, propertyValue(name, value)));
      else out.raw(markerJson(kind === PROPERTY ? wireValue(propertyValue(name, value)) : listenerOf(value)));
    }
  }
  out.bytes(end);
}

function writeAttribute(opening: Uint8Array, text: string | null, out: HtmlBuffer): void {
  if (text === null) return;
  out.bytes(opening);
  out.text(text, escapeAttribute);
  out.bytes(QUOTE);
}

function propertyHtml(name: string, value: PropertyValue): string {
  if (value === null || value === false || name === ".indeterminate") return "";
  return attributeHtml(name.slice(1), name === ".value" ? String(value) : "");
}

function writeGeneric(element: MountedElement, options: HtmlOptions, out: HtmlBuffer, key: ItemKey): void {
  const { tag } = element.template;
  const attributes = element.values[0] as Attributes;
  const valueIsContent = tag === "textarea" || tag === "select";
  const forClient: Attributes = {};
  let html = `<${tag}`;
  for (const name in attributes) {
    const value = attributes[name];
    const isSecret = name === ".value" && attributes.type === "password";
    if (name[0] === "@" || name[0] === ".") forClient[name] = isSecret && options.posted ? "" : wireValue(value);
    else if (name === "class" || name === "style") forClient[name] = 0;
    if (name[0] === "@" || isSecret || (valueIsContent && (name === "value" || name === ".value"))) continue;
    html += name[0] === "." ? propertyHtml(name, value as PropertyValue) : attributeHtml(name, value as string);
  }
  if (options.tree) {
    options.tree.number(element);
    const content = element.values.length > 1 ? ',"":0' : "";
    const keyEntry = key === undefined ? "" : `,"#":${key}`;
    html += ` ${MARKER}='"^":${element.values.length}${keyEntry},"*":${markerJson(forClient)}${content}'`;
  }
  out.raw(`${html}>`);
  if (VOID_TAGS.has(tag)) return;
  const start = out.length;
  writeGenericContent(element, attributes, options, out);
  if (DROPS_FIRST_NEWLINE.has(tag)) out.rewrite(start, (content) => (content[0] === "\n" ? `\n${content}` : content));
  out.raw(`</${tag}>`);
}

function writeGenericContent(
  element: MountedElement,
  attributes: Attributes,
  options: HtmlOptions,
  out: HtmlBuffer,
): void {
  const { tag } = element.template;
  const value = (attributes[".value"] ?? attributes.value) as string | string[] | undefined;
  const start = out.length;
  if (tag === "textarea") out.text(String(value ?? ""), escapeText);
  else if (tag === "script" || tag === "style") {
    const text = element.values[1] as string;
    out.raw(/[<&]/.test(text) && isForeign(element) ? escapeText(text) : text);
  } else writeChild(element, 1, UNMARKED_CONTENT.has(tag) ? {} : options, out);
  if (tag === "select" && value !== undefined) out.rewrite(start, (content) => markSelected(content, value));
  if (tag === "form" && attributes["@submit"] && options.formId) {
    out.raw(`<input type="hidden" name="${FORM_FIELD}" value="${escapeAttribute(options.formId(element))}">`);
  }
}
