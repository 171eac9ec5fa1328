import type { Attributes } from "../elements/attributes.ts";
import { type Key, type Props, VNode } from "../elements/node.ts";
import type { Tag } from "../elements/tags.ts";
import { COMPLETE_PROPS, convert, element, needsRuntime } from "./generic-element.ts";

/** Whether a tag's props and children need no more than converting. An input's value has to come last. */
export function isOrdinary(tag: string): boolean {
  return tag !== "input" && !needsRuntime(tag, []);
}

/**
 * Builds an ordinary element from its props in the parts that were written: its own, and each spread. Merging them first would
 * cost more than all the rest, so that is left for the rare prop that needs it.
 */
export function spread(tag: Tag, parts: (Props | null | undefined)[]): VNode {
  const attributes: Attributes = {};
  let children: unknown;
  let key: unknown;
  for (let index = 0; index < parts.length; index++) {
    const props = parts[index];
    if ((props as { [COMPLETE_PROPS]?: unknown } | undefined)?.[COMPLETE_PROPS]) return merged(tag, parts);
    for (const prop in props) {
      const value = props[prop];
      if (prop === "children") children = value;
      else if (prop === "key") key = value;
      else if (!put(attributes, tag, prop, value)) return merged(tag, parts);
    }
  }
  if (!tag.hasContent && children != null) return merged(tag, parts);
  return new VNode(
    tag.template,
    tag.hasContent ? [attributes, children] : [attributes],
    (key as Key | null) ?? undefined,
  );
}

/** False for an object, which may be markup or hold two values, and for an absent value that may undo an earlier one. */
function put(attributes: Attributes, tag: Tag, prop: string, value: unknown): boolean {
  const { name, anyText, isListener, changesContent } = tag.ruleFor(prop);
  if (changesContent || (typeof value === "object" && value !== null)) return false;
  if (name === undefined) return true;
  const isReady = typeof value === "string" ? anyText : isListener && typeof value === "function";
  const converted = isReady ? value : value == null ? null : convert(tag.name, name, value);
  if (converted !== null) attributes[name] = converted;
  return converted !== null || attributes[name] === undefined;
}

/** Not `Object.assign`, which would let a key of `__proto__` set the prototype. */
function mergeTwo(first: Props | null | undefined, second: Props | null | undefined): Props {
  return { ...first, ...second };
}

function merged(tag: Tag, parts: (Props | null | undefined)[]): VNode {
  const props = parts.reduce(mergeTwo) ?? {};
  return element(tag.name, props, (props.key as Key | null | undefined) ?? undefined);
}
