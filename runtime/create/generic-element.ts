import { type Attributes, attributeValue, DROPS_FIRST_NEWLINE, propertyValue } from "../elements/attributes.ts";
import { noHandler, withOptions } from "../elements/listener.ts";
import { type Child, type Key, type Props, VNode } from "../elements/node.ts";
import { liftStyle, PENDING_ENTRIES, PendingValue, withEach } from "../elements/pending-value.ts";
import { type Tag, tagNamed } from "../elements/tags.ts";
import { UnsafeHtml, unsafeHtml } from "../elements/unsafe-html.ts";
import { escapeRawText } from "../escape.ts";
import { useMemo } from "../hooks/use-memo.ts";
import { renderInside } from "../html/render-to-string.ts";

/** Their content is one text, in which no comment can mark a hole. */
const TEXT_TAGS = new Set(["script", "style", "title", "textarea"]);
/** Their content is no part of the document that the client walks. */
const INERT_TAGS = new Set(["template", "noscript", "iframe"]);

/** Whether the compiler must leave this element to {@link element}, because it needs more than filling holes. */
export function needsRuntime(tag: string, props: string[]): boolean {
  if (TEXT_TAGS.has(tag) || INERT_TAGS.has(tag) || DROPS_FIRST_NEWLINE.has(tag)) return true;
  if (tag === "select" || tag === "form" || tag.includes("-")) return true;
  if (props.includes("defaultValue") && props.some((prop) => ["min", "max", "step"].includes(prop))) return true;
  return props.some((prop) => ["children", "unmanaged", "dangerouslySetInnerHTML"].includes(prop));
}

/** Among props to spread: a function that sees the element which they end up on, with all its props, and may change them. */
export const COMPLETE_PROPS: unique symbol = Symbol("completeProps");

export type CompleteProps = (tag: string, props: Props) => Props;

/** Builds an element at run time. */
export function element(tag: string, given: Props, key: Key | undefined): VNode {
  const props = (given as { [COMPLETE_PROPS]?: CompleteProps })[COMPLETE_PROPS]?.(tag, given) ?? given;
  const known = tagNamed(tag);
  const type = known.template;
  const attributes = attributesOf(known, props);
  const markup = (props.dangerouslySetInnerHTML as { __html?: unknown } | undefined)?.__html;
  if (markup != null && props.children != null)
    throw new TypeError(`<${tag}> has both children and dangerouslySetInnerHTML.`);
  const children = markup == null ? (props.children as Child) : unsafeHtml(markup as string);
  if (tag === "form" && attributes["@submit"]) attributes.method ??= "post";
  if (tag === "textarea") {
    if (children != null) attributes.value ??= textOf(tag, children);
  } else if (type.holes.length > 1) {
    return new VNode(type, [attributes, contentOf(tag, attributes, children)], key);
  } else if (children != null && children !== false) {
    throw new TypeError(`<${tag}> cannot have children.`);
  }
  return new VNode(type, [attributes], key);
}

function attributesOf(known: Tag, props: Props): Attributes {
  const tag = known.name;
  const attributes: Attributes & { [PENDING_ENTRIES]?: [name: string, values: unknown][] } = {};
  let properties: Props | undefined;
  // A patch sets attributes one by one, and a range clamps its value to the limits that it has at that moment.
  let lastValue: unknown;
  for (const prop in props) {
    if (props[prop] == null) continue;
    const { name, anyText } = known.ruleFor(prop);
    if (name === undefined) continue;
    const comesLast = tag === "input" && name === "value";
    if (anyText && typeof props[prop] === "string" && !comesLast) {
      attributes[name] = props[prop];
      continue;
    }
    if (isProperty(tag, name, props[prop])) {
      properties = { ...properties, [prop]: props[prop] };
      continue;
    }
    const given = PendingValue.isUsed && name === "style" ? liftStyle(props[prop]) : props[prop];
    const value = convert(tag, name, PendingValue.pick(given));
    if (value !== null && comesLast) lastValue = value;
    else if (value !== null) attributes[name] = value;
    if (!(given instanceof PendingValue)) continue;
    attributes[PENDING_ENTRIES] ??= [];
    attributes[PENDING_ENTRIES].push([name, withEach([given], (each) => convert(tag, name, each))]);
  }
  // They travel as the options of a listener, so that only a chunk has to know of them.
  if (properties)
    attributes["@properties"] = withOptions({ local: true, properties: JSON.stringify(properties) }, noHandler);
  if (lastValue !== undefined) attributes.value = lastValue;
  return attributes;
}

/** No attribute can hold an array or a plain object, so a custom element gets one as a property. */
function isProperty(tag: string, name: string, value: unknown): boolean {
  if (
    typeof value !== "object" ||
    value === null ||
    !tag.includes("-") ||
    /^(?:style$|class$|data-|aria-|@)/.test(name)
  )
    return false;
  return Array.isArray(value) || Object.getPrototypeOf(value) === Object.prototype;
}

export function convert(tag: string, name: string, value: unknown): unknown {
  if (name[0] === "@") return typeof value === "function" ? value : null;
  if (name[0] === ".") return propertyValue(name, value);
  return tag === "select" && name === "value" ? propertyValue(".value", value) : attributeValue(name, value);
}

function contentOf(tag: string, attributes: Attributes, children: Child): Child {
  if (TEXT_TAGS.has(tag)) {
    const text = textOf(tag, children);
    return tag === "title" ? text : escapeRawText(tag, text, attributes.type);
  }
  const once = "data-unmanaged" in attributes;
  return once || INERT_TAGS.has(tag) ? new VNode(StaticMarkup, { children, once }, undefined) : children;
}

function StaticMarkup({ children, once }: { children: Child; once: boolean }): Child {
  // The same children may read a context that has changed, so only `once` can skip the render.
  return useMemo(() => unsafeHtml(renderInside(children)), [once || {}]);
}

function textOf(tag: string, child: Child): string {
  if (child == null || typeof child === "boolean") return "";
  if (typeof child !== "object") return String(child);
  if (child instanceof UnsafeHtml) return child.html;
  if (child instanceof PendingValue) throw new TypeError(`<${tag}> cannot hold the result of during().`);
  if (Symbol.iterator in child) return Array.from(child, (item) => textOf(tag, item)).join("");
  throw new TypeError(`<${tag}> can hold only text.`);
}
