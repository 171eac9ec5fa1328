import { isOfReact, reactNameOf } from "../../runtime/elements/foreign.ts";
import { memo } from "../../runtime/elements/memo.ts";
import { type Child, type Component, Fragment, fixed, type Props, VNode } from "../../runtime/elements/node.ts";
import { type Context, createContext } from "../../runtime/hooks/context.ts";
import { jsx } from "../../runtime/jsx-runtime.ts";
import { Suspense } from "../../runtime/suspense/suspense.ts";
import { type ReactClass, useInstance } from "./classes.ts";

/** The fields that React's kinds of component have between them. */
interface ReactType {
  $$typeof: symbol;
  type: Component;
  compare: ((a: Props, b: Props) => boolean) | null;
  render(props: Props, ref: unknown): Child;
  _context: object;
  _currentValue: unknown;
  _init(payload: unknown): Component;
  _payload: unknown;
}

const components = new WeakMap<object, Component<never>>();
const types = new WeakMap<object, unknown>([
  [Fragment, Symbol.for("react.fragment")],
  [Suspense, Symbol.for("react.suspense")],
]);

export function typeOf(component: object): unknown {
  return types.get(component) ?? component;
}

export function contextOf(context: unknown): Context<unknown> {
  return (componentOf(context) ?? context) as Context<unknown>;
}

function convert(type: ReactType): Component<Props> | undefined {
  switch (type.$$typeof?.description) {
    case "react.forward_ref":
      return ({ ref = null, ...props }) => type.render(props, ref);
    case "react.memo":
      return memo((props: Props) => jsx(type.type, props), type.compare ?? undefined);
    case "react.lazy":
      return (props) => jsx(type._init(type._payload), props);
    case "react.context":
      return createContext(type._currentValue) as Component<never> as Component<Props>;
    case "react.consumer":
      return contextOf(type._context).Consumer as Component<Props>;
    default:
      return typeof type === "function"
        ? (props) => useInstance(type as unknown as ReactClass, props, contextOf)
        : undefined;
  }
}

function Activity({ mode, children }: { mode?: string; children?: Child }): Child {
  return mode === "hidden" ? null : children;
}

/** Undefined for a plain function, which is a component here too. */
export function componentOf(type: unknown): Component<never> | undefined {
  if (typeof type === "symbol" && isOfReact(type)) {
    return { "react.suspense": Suspense, "react.activity": Activity }[String(type.description)] ?? Fragment;
  }
  if (typeof type === "function" ? !type.prototype?.isReactComponent : !isOfReact(type)) return undefined;
  let component = components.get(type as object);
  if (!component) {
    component = convert(type as ReactType);
    if (!component) return undefined;
    Object.defineProperty(component, "name", { value: reactNameOf(type) ?? component.name });
    components.set(type as object, component);
    types.set(component, type);
  }
  return component;
}

const CHOOSES = /^(?:checkbox|radio|file)$/;

/** To React, `onChange` on a text field is each edit. */
function withReactsEvents(tag: string, props: Props): Props {
  const isText = tag === "textarea" || (tag === "input" && !CHOOSES.test(String(props.type)));
  if (!isText || !props.onChange || props.onInput) return props;
  const { onChange, ...others } = props;
  return { ...others, onInput: onChange };
}

function isElement(child: unknown): child is { type: Component | string; props: Props; key: string | null } {
  return typeof child === "object" && !(child instanceof VNode) && isOfReact(child);
}

export function childOf(child: object): object {
  if (Array.isArray(child)) {
    if (!child.some(isElement)) return child;
    const items = child.map((item) => (isElement(item) && item.type ? childOf(item) : item));
    // React does not say which arrays were written side by side. A list's items have keys.
    return items.every((item) => item instanceof VNode && item.id !== undefined) ? items : fixed(items);
  }
  if (!isElement(child) || !child.type)
    throw new TypeError("A portal needs the DOM. Export its component from a *.client.tsx file.");
  const { type, props, key } = child;
  return jsx(type, typeof type === "string" ? withReactsEvents(type, props) : props, key);
}
