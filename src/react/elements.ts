import type { Attributes } from "../../runtime/elements/attributes.ts";
import { attributeValue } from "../../runtime/elements/attributes.ts";
import { functionOf } from "../../runtime/elements/closure.ts";
import { fixed, type Props, VNode } from "../../runtime/elements/node.ts";
import { PENDING_ENTRIES } from "../../runtime/elements/pending-value.ts";
import {
  ATTRIBUTE,
  childrenOf,
  FIXED_LISTENER,
  kindOfEntry,
  SPREAD,
  type Template,
} from "../../runtime/elements/template.ts";
import { jsx } from "../../runtime/jsx-runtime.ts";
import type { TemplateTree } from "../../runtime/protocol.ts";
import { words } from "../../runtime/words.ts";

/** A compiled element is a template and values. A library that looks into one gets the props that were written. */

const EVENT_WORDS =
  /(?:aux|context|menu|click|mouse|pointer|touch|key|down|up|move|over|out|enter|leave|cancel|drag|start|end|press|before|input|composition|update|focus|in$|animation|transition|time|change)/g;

const PROP_NAMES = new Map([
  ["class", "className"],
  ["for", "htmlFor"],
  ["value", "defaultValue"],
  ["@dblclick", "onDoubleClick"],
  ..."tabIndex readOnly maxLength minLength autoFocus autoComplete colSpan rowSpan srcSet"
    .split(" ")
    .map((name): [string, string] => [name.toLowerCase(), name]),
]);

const TAKE_DEFAULT = words("input textarea select");

function capitalized(word: string): string {
  return word[0].toUpperCase() + word.slice(1);
}

function propName(tag: string, name: string): string {
  if (name === "value" && !TAKE_DEFAULT.has(tag)) return name;
  const known = PROP_NAMES.get(name);
  if (known || name[0] !== "@") return known ?? name.replace(/^\./, "");
  const [, scope, type] = /^@(?:(window|document|outside|capture):)?(.*)/.exec(name) as string[];
  if (scope === "outside") return "onClickOutside";
  if (scope && scope !== "capture") return `on${capitalized(scope)}:${type}`;
  return /^[a-z]+$/.test(type)
    ? `on${capitalized(type.replace(EVENT_WORDS, capitalized))}${scope ? "Capture" : ""}`
    : `on:${type}`;
}

function styleObject(text: string): object {
  const declarations = text.match(/(?:[^;"'(]|"[^"]*"|'[^']*'|\([^)]*\))+/g) ?? [];
  return Object.fromEntries(
    declarations.flatMap((declaration) => {
      const [, name, value] = /^\s*([\w-]+)\s*:(.*)$/s.exec(declaration) ?? [];
      if (!name) return [];
      return [
        [name.startsWith("--") ? name : name.replace(/-([a-z])/g, (_, letter) => letter.toUpperCase()), value.trim()],
      ];
    }),
  );
}

function put(props: Props, tag: string, name: string, value: unknown, isText: boolean): void {
  const isFlag = isText && value === "" && attributeValue(name, "") === null && name !== "src";
  props[propName(tag, name)] = name === "style" && typeof value === "string" ? styleObject(value) : isFlag || value;
}

function propsOfElement(node: VNode): Props {
  const { tree } = node.of as Template;
  const values = node.given as unknown[];
  let hole = 0;
  function propsOf(own: TemplateTree): Props {
    const [tag, attributes] = own;
    const props: Props = {};
    for (const [name, value] of Object.entries(attributes)) {
      const kind = kindOfEntry(name, value);
      const given = kind === undefined ? value : values[hole++];
      if (kind === SPREAD) {
        const pendingEntries = (given as { [PENDING_ENTRIES]?: [string, unknown][] })[PENDING_ENTRIES] ?? [];
        for (const entry of [...Object.entries(given as Attributes), ...pendingEntries])
          put(props, tag, ...entry, true);
      } else if (kind === FIXED_LISTENER) {
        put(props, tag, name, functionOf(given), false);
      } else put(props, tag, name, given, kind !== ATTRIBUTE);
    }
    const children = childrenOf(own).map((child) =>
      child === 0 ? values[hole++] : typeof child === "string" ? child : jsx(child[0], propsOf(child)),
    );
    if (children.length) props.children = children.length > 1 ? fixed(children) : children[0];
    return props;
  }
  return propsOf(tree);
}

const known = new WeakMap<VNode, Props>();

/** `typeOf` gives the value by which React knows a component. */
export function addReactElementFields(typeOf: (component: object) => unknown): void {
  Object.defineProperties(VNode.prototype, {
    $$typeof: { value: Symbol.for("react.transitional.element") },
    type: {
      get(this: VNode): unknown {
        return typeof this.of === "function" ? typeOf(this.of) : this.of.tag;
      },
    },
    props: {
      get(this: VNode): unknown {
        if (typeof this.of === "function") return this.given;
        if (!known.has(this)) known.set(this, propsOfElement(this));
        return known.get(this);
      },
    },
    // React's development build records here that it has checked an element's key.
    _store: { get: () => ({}) },
  });
}
