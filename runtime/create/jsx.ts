import { foreign, isOfReact, needsReact, reactNameOf } from "../elements/foreign.ts";
import { type Component, fixed, type Key, type Props, VNode } from "../elements/node.ts";
import { element } from "./generic-element.ts";

/** What JSX with at most one child compiles to without Pagewire's compiler. */
export function jsx(type: string | Component<never>, props: Props, key?: Key | null): VNode {
  let ownKey = key ?? undefined;
  let ownProps = props;
  // React's development build gives props a hidden `key`, which warns when it is read.
  if ("key" in props && Object.prototype.propertyIsEnumerable.call(props, "key")) {
    const { key: spreadKey, ...rest } = props;
    ownKey = (spreadKey as Key | null | undefined) ?? ownKey;
    ownProps = rest;
  }
  if (typeof type === "string") return element(type, ownProps, ownKey);
  const component = foreign.react?.componentOf(type) ?? type;
  if (typeof component === "function") return new VNode(component, ownProps, ownKey);
  if (isOfReact(type)) throw needsReact(`<${reactNameOf(type) ?? "A tag"}>`);
  throw new TypeError(`A JSX tag must be a string or a component, but it is ${String(type)}. Check its import.`);
}

/** What JSX with several children compiles to without Pagewire's compiler. */
export function jsxs(type: string | Component<never>, props: Props, key?: Key | null): VNode {
  if (Array.isArray(props.children)) fixed(props.children);
  return jsx(type, props, key);
}
