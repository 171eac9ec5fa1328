import { attributeValue, DROPS_FIRST_NEWLINE, type PropertyValue, propertyValue, VOID_TAGS } from "./attributes.ts";
import type { Attributes } from "./element.ts";
import { escapeAttribute, escapeText } from "./escape.ts";
import {
  attributeHtml,
  markerJson,
  programOf,
  WRITE_ATTRIBUTE,
  WRITE_CHILD,
  WRITE_KEY,
  WRITE_PROPERTY,
} from "./html-program.ts";
import { wireKey } from "./keys.ts";
import { listenerOf } from "./listener.ts";
import {
  COMPONENT,
  ELEMENT,
  ITEMS,
  MARKUP,
  type Mounted,
  type MountedElement,
  type MountedList,
  textOf,
} from "./mounted.ts";
import { isForeign } from "./nesting.ts";
import { CLOSE, CLOSE_HTML, FORM_FIELD, MARKER, OPEN_HTML, OPEN_ITEM } from "./protocol.ts";
import { markSelected } from "./select.ts";
import { PROPERTY } from "./template.ts";
import type { Tree } from "./tree.ts";
import { wireValue } from "./wire.ts";

export interface HtmlOptions {
  /** Number the nodes in this tree, and mark the HTML so that the client can adopt it. */
  tree?: Tree;
  /** What a plain POST of this form sends to name it. */
  formId?(form: MountedElement): string;
}

/** The parser reads what is in these as text or keeps it out of the document, so comments there mark nothing. */
const UNMARKED_CONTENT = new Set(["template", "noscript", "iframe"]);

/** Writes a node as HTML. It gives out ids in the same order as `toContent`. */
export function toHtml(node: Mounted, slot: number, options: HtmlOptions, keyEntry = ""): string {
  node.slot = slot;
  switch (node.kind) {
    case ELEMENT:
      return node.template.generic ? genericHtml(node, options, keyEntry) : templateHtml(node, options, keyEntry);
    case COMPONENT:
      return toHtml(node.child as Mounted, slot, options, keyEntry);
    case ITEMS:
      return listHtml(node, options);
    case MARKUP:
      return options.tree ? `<!--${OPEN_HTML}-->${node.html}<!--${CLOSE_HTML}-->` : node.html;
    default:
      return textHtml(node.text);
  }
}

function textHtml(text: string | number): string {
  return typeof text === "string" ? escapeText(text) : `${text}`;
}

function listHtml(list: MountedList, options: HtmlOptions): string {
  const { tree } = options;
  let html = "";
  for (let index = 0; index < list.items.length; index++) {
    const item = list.items[index];
    if (!tree) {
      html += toHtml(item, 0, options);
      continue;
    }
    const key = wireKey(list, item.key, index);
    let leaf = item;
    while (leaf.kind === COMPONENT) leaf = leaf.child as Mounted;
    html +=
      leaf.kind === ELEMENT
        ? toHtml(item, tree.nextId++, options, `,"#":${key}`)
        : `<!--${OPEN_ITEM}${key}-->${toHtml(item, tree.nextId++, options)}<!--${CLOSE}-->`;
  }
  return html;
}

function childHtml(element: MountedElement, hole: number, options: HtmlOptions): string {
  const child = element.children?.[hole];
  return child ? toHtml(child, element.base + hole, options) : textHtml(textOf(element.values[hole]));
}

function keepFirstNewline(html: string): string {
  return html[0] === "\n" ? `\n${html}` : html;
}

function templateHtml(element: MountedElement, options: HtmlOptions, keyEntry: string): string {
  const { template, values } = element;
  const { steps, end } = programOf(template, options.tree !== undefined);
  options.tree?.number(element);
  let html = "";
  for (const { before, write, hole } of steps) {
    html += before;
    if (write === WRITE_CHILD) html += childHtml(element, hole, options);
    else if (write === WRITE_KEY) html += keyEntry;
    else {
      const { kind, name, anyText } = template.holes[hole];
      const value = values[hole];
      if (write === WRITE_ATTRIBUTE) {
        html += attributeHtml(name, anyText && typeof value === "string" ? value : attributeValue(name, value));
      } else if (write === WRITE_PROPERTY) html += propertyHtml(name, propertyValue(name, value));
      else html += markerJson(kind === PROPERTY ? wireValue(propertyValue(name, value)) : listenerOf(value));
    }
  }
  return html + end;
}

function propertyHtml(name: string, value: PropertyValue): string {
  if (value === null || value === false || name === ".indeterminate") return "";
  return attributeHtml(name.slice(1), name === ".value" ? String(value) : "");
}

function genericHtml(element: MountedElement, options: HtmlOptions, keyEntry: string): string {
  const { tag } = element.template;
  const attributes = element.values[0] as Attributes;
  const valueIsContent = tag === "textarea" || tag === "select";
  const forClient: Attributes = {};
  let html = `<${tag}`;
  for (const name in attributes) {
    const value = attributes[name];
    if (name[0] === "@" || name[0] === ".") forClient[name] = wireValue(value);
    else if (name === "class" || name === "style") forClient[name] = 0;
    if (name[0] === "@" || (valueIsContent && (name === "value" || name === ".value"))) continue;
    html += name[0] === "." ? propertyHtml(name, value as PropertyValue) : attributeHtml(name, value as string);
  }
  if (options.tree) {
    options.tree.number(element);
    const content = element.values.length > 1 ? ',"":0' : "";
    html += ` ${MARKER}='"^":${element.values.length}${keyEntry},"*":${markerJson(forClient)}${content}'`;
  }
  if (VOID_TAGS.has(tag)) return `${html}>`;
  const content = genericContent(element, attributes, options);
  return `${html}>${DROPS_FIRST_NEWLINE.has(tag) ? keepFirstNewline(content) : content}</${tag}>`;
}

function genericContent(element: MountedElement, attributes: Attributes, options: HtmlOptions): string {
  const { tag } = element.template;
  const value = (attributes[".value"] ?? attributes.value) as string | string[] | undefined;
  if (tag === "textarea") return escapeText(String(value ?? ""));
  if (tag === "script" || tag === "style") {
    const text = element.values[1] as string;
    return /[<&]/.test(text) && isForeign(element) ? escapeText(text) : text;
  }
  const content = childHtml(element, 1, UNMARKED_CONTENT.has(tag) ? {} : options);
  if (tag === "select" && value !== undefined) return markSelected(content, value);
  if (tag !== "form" || !attributes["@submit"] || !options.formId) return content;
  return `${content}<input type="hidden" name="${FORM_FIELD}" value="${escapeAttribute(options.formId(element))}">`;
}
