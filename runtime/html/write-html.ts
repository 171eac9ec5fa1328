import { wireValue } from "../diff/patch-content.ts";
import type { Attributes } from "../elements/attributes.ts";
import {
  attributeValue,
  DROPS_FIRST_NEWLINE,
  type PropertyValue,
  propertyValue,
  VOID_TAGS,
} from "../elements/attributes.ts";
import { listenerOf } from "../elements/listener.ts";
import { type Hole, PROPERTY } from "../elements/template.ts";
import { escapeAttribute, escapeText } from "../escape.ts";
import { CLOSE, CLOSE_HTML, FORM_FIELD, OPEN_HTML, OPEN_ITEM } from "../protocol.ts";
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
import { HtmlBuffer, utf8 } from "./buffer.ts";
import { isForeign } from "./find-misnesting.ts";
import type { ItemKey, Markers, MarkerText } from "./markers.ts";
import { markSelected } from "./selected-options.ts";
import { attributeHtml, programOf, ROOT, type Step, WRITE_CHILD, WRITE_MARKER } from "./template-program.ts";

export interface HtmlOptions {
  /** Number the nodes in this tree, and mark the HTML so that the client can adopt it. */
  live?: { tree: Tree; markers: Markers };
  /** What a plain POST of this form sends to name it. */
  formId?(form: MountedElement): string;
  /** Where a plain POST goes from a form that has no `action`, if not to the page's own address. */
  formAction?: string;
  /** Changes the content of one form. */
  refill?: [form: MountedElement, rewrite: (html: string) => string];
  /** It answers a plain POST, whose passwords must not come back. */
  posted?: boolean;
  /** For the scripts that an island's HTML has. */
  nonce?: string;
}

/** The parser reads what is in these as text or keeps it out of the document, so comments there mark nothing. */
const UNMARKED_CONTENT = new Set(["template", "noscript", "iframe"]);

const QUOTE = utf8('"');
const END_OF_TAG = utf8(">");

export type OwnWriter = (element: MountedElement, options: HtmlOptions, out: HtmlBuffer, key: ItemKey) => void;

export function toHtml(node: Mounted, holeId: number, options: HtmlOptions): string {
  return HtmlBuffer.collect((out) => writeHtml(node, holeId, options, out), HtmlBuffer.decode);
}

/** Writes a node as HTML. It gives out ids in the same order as `toContent`. */
export function writeHtml(node: Mounted, holeId: number, options: HtmlOptions, out: HtmlBuffer, key?: ItemKey): void {
  node.holeId = holeId;
  if (node.kind === ELEMENT) {
    if (node.template.generic) writeGeneric(node, options, out, key);
    else (node.template.notes.writeHtml ?? writeTemplate)(node, options, out, key);
  } else if (node.kind === COMPONENT) writeHtml(node.child, holeId, options, out, key);
  else if (node.kind === FOLD) node.writeHtml(options, out, key);
  else if (node.kind === ITEMS) writeList(node, options, out);
  else if (node.kind === MARKUP)
    out.raw(options.live ? `<!--${OPEN_HTML}-->${node.html}<!--${CLOSE_HTML}-->` : node.html);
  else writeText(node.text, out);
}

export function writeText(text: string | number, out: HtmlBuffer): void {
  if (typeof text === "string") out.text(text, escapeText);
  else out.integer(text);
}

function writeList(list: MountedList, options: HtmlOptions, out: HtmlBuffer): void {
  for (let index = 0, { length } = list.items; index < length; index++) writeItem(list, index, options, out);
}

export function writeItem(list: MountedList, index: number, options: HtmlOptions, out: HtmlBuffer): void {
  const tree = options.live?.tree;
  const item = list.items[index];
  if (!tree) {
    writeHtml(item, 0, options, out);
    return;
  }
  const key = wireKey(list, item.key, index);
  let leaf = item;
  while (leaf.kind === COMPONENT) leaf = leaf.child;
  if (leaf.kind === ELEMENT || (leaf.kind === FOLD && leaf.isOneElement))
    writeHtml(item, tree.nextId++, options, out, key);
  else {
    out.raw(`<!--${OPEN_ITEM}${key ?? ""}-->`);
    writeHtml(item, tree.nextId++, options, out);
    out.raw(`<!--${CLOSE}-->`);
  }
}

function writeChild(element: MountedElement, hole: number, options: HtmlOptions, out: HtmlBuffer): void {
  const child = element.childAt(hole);
  if (child) writeHtml(child, element.base + hole, options, out);
  else writeText(textOf(element.values[hole]), out);
}

function writeTemplate(element: MountedElement, options: HtmlOptions, out: HtmlBuffer, key: ItemKey): void {
  const { template, values } = element;
  const { live } = options;
  const { steps, end } = programOf(template, live !== undefined);
  live?.tree.number(element);
  for (let index = 0; index < steps.length; index++) {
    const { before, opening, write, hole, marker } = steps[index];
    out.bytes(before);
    if (write === WRITE_CHILD) writeChild(element, hole, options, out);
    else if (write === WRITE_MARKER)
      live?.markers.write(markerOf(element, marker, live.markers), hole === ROOT ? key : undefined, out);
    else writeHole(template.holes[hole], opening, values[hole], out);
  }
  out.bytes(end);
}

/** For an attribute or a property. */
export function writeHole({ kind, name, anyText }: Hole, opening: Uint8Array, value: unknown, out: HtmlBuffer): void {
  if (kind === PROPERTY) out.raw(propertyHtml(name, propertyValue(name, value)));
  else writeAttribute(opening, anyText && typeof value === "string" ? value : attributeValue(name, value), out);
}

function markerOf({ template, values }: MountedElement, pieces: Step["marker"], markers: Markers): MarkerText {
  let text = markers.empty.plus(pieces[0]);
  for (let index = 1; index < pieces.length; index += 2) {
    const hole = pieces[index] as number;
    text = text.plus(markerValue(template.holes[hole], values[hole])).plus(pieces[index + 1]);
  }
  return text;
}

/** For a property or a listener. */
export function markerValue({ kind, name }: Hole, value: unknown): string | number {
  return jsonOf(kind === PROPERTY ? wireValue(propertyValue(name, value)) : listenerOf(value));
}

function jsonOf(value: unknown): string | number {
  return typeof value === "number" ? value : JSON.stringify(value);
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

/** The start of an attribute, and of its entry in a marker. Names may come from data, and so may be without number. */
const openings = new Map<string, [html: Uint8Array, json: string]>();

function openingOf(name: string): [html: Uint8Array, json: string] {
  if (openings.size >= 1000) openings.clear();
  return (
    openings.get(name) ?? (openings.set(name, [utf8(` ${name}="`), `${JSON.stringify(name)}:`]).get(name) as never)
  );
}

function writeGeneric(element: MountedElement, options: HtmlOptions, out: HtmlBuffer, key: ItemKey): void {
  const { tag, childHoles } = element.template;
  const attributes = element.attributesAt(0);
  const valueIsContent = tag === "textarea" || tag === "select";
  const opened = options.live?.markers.empty.plus(childHoles.length ? '{"^":2,"*":{' : '{"^":1,"*":{');
  let marker = opened;
  out.raw("<");
  out.raw(tag);
  for (const name in attributes) {
    const value = attributes[name];
    const [opening, entry] = openingOf(name);
    const isSecret = name === ".value" && attributes.type === "password";
    const isAttribute = name[0] !== "@" && name[0] !== ".";
    if (marker && (!isAttribute || name === "class" || name === "style")) {
      const json = isAttribute ? 0 : jsonOf(isSecret && options.posted ? "" : wireValue(value));
      marker = (marker === opened ? marker : marker.plus(",")).plus(entry).plus(json);
    }
    if (name[0] === "@" || isSecret || (valueIsContent && (name === "value" || name === ".value"))) continue;
    if (isAttribute) writeAttribute(opening, value as string, out);
    else out.raw(propertyHtml(name, value as PropertyValue));
  }
  if (options.formAction && tag === "form" && attributes["@submit"] && !attributes.action)
    out.raw(attributeHtml("action", options.formAction));
  options.live?.tree.number(element);
  if (marker) options.live?.markers.write(marker.plus(childHoles.length ? '},"":0}' : "}}"), key, out);
  out.bytes(END_OF_TAG);
  if (VOID_TAGS.has(tag)) return;
  const start = out.length;
  writeGenericContent(element, attributes, options, out);
  if (DROPS_FIRST_NEWLINE.has(tag)) out.rewrite(start, (content) => (content[0] === "\n" ? `\n${content}` : content));
  out.raw("</");
  out.raw(tag);
  out.bytes(END_OF_TAG);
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
  if (options.refill?.[0] === element) out.rewrite(start, options.refill[1]);
  if (tag === "form" && attributes["@submit"] && options.formId) {
    out.raw(`<input type="hidden" name="${FORM_FIELD}" value="${escapeAttribute(options.formId(element))}">`);
  }
}

declare module "../tree/nodes.ts" {
  interface MountedFold {
    readonly isOneElement: boolean;
    writeHtml(options: HtmlOptions, out: HtmlBuffer, key: ItemKey): void;
  }
}

declare module "../elements/template.ts" {
  interface TemplateNotes {
    /** For one whose first HTML is not its markup. */
    writeHtml?: OwnWriter;
  }
}
