import { attributeValue } from "../../runtime/elements/attributes.ts";
import { ATTRIBUTE, childrenOf, kindOfEntry, SPREAD } from "../../runtime/elements/template.ts";
import { hash } from "../../runtime/hash.ts";
import { plainHtml } from "../../runtime/html/render-to-string.ts";
import type { TemplateTree } from "../../runtime/protocol.ts";
import {
  COMPONENT,
  ELEMENT,
  FOLD,
  ITEMS,
  MARKUP,
  type Mounted,
  type MountedElement,
  textOf,
} from "../../runtime/tree/nodes.ts";

/** What identifies a tag, its name, its attributes and its text. `html` and `body` carry only attributes. */
export type HeadTag = [id: string, tag: string, attributes: Record<string, string>, text: string];

/** An element with its holes filled in. */
export interface Flat {
  tag: string;
  attributes: Record<string, string>;
  children: (Flat | string)[];
}

/** Turns mounted nodes into plain elements and text. */
export function flatten(node: Mounted): (Flat | string)[] {
  if (node.kind === COMPONENT) return flatten(node.child);
  if (node.kind === FOLD) return flatten(node.copy());
  if (node.kind === ITEMS) return node.items.flatMap((item) => flatten(item));
  if (node.kind === ELEMENT) return [flattenElement(node)];
  return [node.kind === MARKUP ? plainHtml(node) : String(node.text)].filter(Boolean);
}

function flattenElement(element: MountedElement): Flat {
  let hole = 0;
  function fill(tree: TemplateTree): Flat {
    const attributes: Record<string, string> = {};
    for (const [name, fixed] of Object.entries(tree[1])) {
      const kind = kindOfEntry(name, fixed);
      const value = kind === undefined ? fixed : element.values[hole++];
      const entries =
        kind === SPREAD ? (value as object) : { [name]: kind === ATTRIBUTE ? attributeValue(name, value) : value };
      for (const [entry, text] of Object.entries(entries)) if (typeof text === "string") attributes[entry] = text;
    }
    const children = childrenOf(tree).flatMap((child) => {
      if (child !== 0) return [typeof child === "string" ? child : fill(child)];
      const mounted = element.childAt(hole);
      const text = String(textOf(element.values[hole++]));
      return mounted ? flatten(mounted) : [text];
    });
    return { tag: tree[0], attributes, children };
  }
  return fill(element.template.tree);
}

const HEAD_TAGS = ["title", "meta", "link", "script", "style", "base", "noscript", "html", "body"];

export function toTags(nodes: (Flat | string)[]): HeadTag[] {
  return nodes.flatMap((node): HeadTag[] => {
    if (typeof node === "string" && !node.trim()) return [];
    if (typeof node === "string" || !HEAD_TAGS.includes(node.tag)) {
      const what = typeof node === "string" ? "text" : `<${node.tag}>`;
      throw new TypeError(`The head cannot hold ${what}. It takes ${HEAD_TAGS.join(", ")}.`);
    }
    const text = node.children.filter((child) => typeof child === "string").join("");
    // The document's own nonce is added when the tag is written. One from a later `load` would not match the policy.
    const { nonce: _, ...attributes } = node.attributes;
    return [headTag(node.tag, attributes, text)];
  });
}

export function headTag(tag: string, attributes: Record<string, string>, text = ""): HeadTag {
  return [hash(`${tag} ${identity(tag, attributes, text)}`).toString(36), tag, attributes, text];
}

/** `og:image:width` describes the `og:image` before it, so they stand, fall and keep their order together. */
const MEDIA_GROUP = /^(?:og:(?:image|video|audio)|twitter:image)(?=:|$)/;

/** Tags with the same identity say the same thing, so only one component's can stand. */
function identity(tag: string, attributes: Record<string, string>, text: string): string {
  const { id, name, property, itemprop, rel, media = "" } = attributes;
  if (["title", "base", "html", "body"].includes(tag)) return "";
  if (tag === "meta" && "charset" in attributes) return "charset";
  const subject = tag === "meta" ? (name ?? property ?? attributes["http-equiv"] ?? itemprop) : undefined;
  if (subject) return `${MEDIA_GROUP.exec(subject)?.[0] ?? subject} ${media}`;
  if (id) return `#${id}`;
  if (tag === "link" && /^(?:canonical|prev|next|manifest)$/.test(rel)) return rel;
  if (tag === "link" && /icon$/.test(rel)) return `${rel} ${attributes.sizes} ${attributes.type} ${media}`;
  if (tag === "link" && attributes.hreflang) return `${rel} ${attributes.hreflang}`;
  return attributes.src ?? `${JSON.stringify(attributes)}${text}`;
}

/**
 * Merges the tags of several sources, of which a later one wins. One source may repeat a tag, as with several
 * `og:image`; a later source replaces them all. The attributes of `html` and `body` add up.
 */
export function mergeTags(sources: HeadTag[][]): HeadTag[] {
  const merged = new Map<string, HeadTag[]>();
  for (const source of sources) {
    const own = new Set<string>();
    for (const entry of source) {
      const [id, tag, attributes] = entry;
      const earlier = merged.get(id) ?? [];
      if (tag === "html" || tag === "body") merged.set(id, [[id, tag, addAttributes(earlier[0]?.[2], attributes), ""]]);
      else if (!own.has(id) || !(attributes.property || isGrouped(attributes))) merged.set(id, [entry]);
      else if (isGrouped(attributes) || earlier.every((other) => other[2].content !== attributes.content)) {
        earlier.push([`${id}-${earlier.length}`, tag, attributes, ""]);
      }
      own.add(id);
    }
  }
  return [...merged.values()].flat();
}

function isGrouped({ name, property }: Record<string, string>): boolean {
  return MEDIA_GROUP.test(name ?? property ?? "");
}

function addAttributes(outer: Record<string, string> = {}, inner: Record<string, string>): Record<string, string> {
  const both = { ...outer, ...inner };
  if (outer.class && inner.class) both.class = `${outer.class} ${inner.class}`;
  return both;
}
