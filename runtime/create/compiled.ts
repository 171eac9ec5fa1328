/**
 * What compiled JSX calls. Arguments come in the order in which they stand in the source, so that the compiler need not
 * move them: hence one function for a key that comes first, and one for a key among the values.
 */
import { DeferredNode, type Inputs, propsFrom } from "../elements/deferred.ts";
import { foreign } from "../elements/foreign.ts";
import { type Component, type Key, type Props, VNode } from "../elements/node.ts";
import { FIXED_LISTENER, type Template } from "../elements/template.ts";
import { jsx } from "./jsx.ts";

export { markNew as _marked } from "../elements/closure.ts";
export { fixed as _fixed } from "../elements/node.ts";
export { tagNamed as _tag } from "../elements/tags.ts";
export { template as _template } from "../elements/template.ts";
export { enterHook as _enter, leaveHook as _leave, sign as _sign } from "../hooks/call-component.ts";
export { spread as _spread } from "./spread.ts";

export function _node(template: Template, values: unknown[], key?: Key | null, rest?: unknown[]): VNode {
  return new VNode(template, holesOf(template, rest ? values.concat(rest) : values), key ?? undefined);
}

export function _keyed(key: Key | null | undefined, template: Template, values: unknown[]): VNode {
  return new VNode(template, holesOf(template, values), key ?? undefined);
}

/** In what an earlier version has compiled, a row's handlers are made from values that follow the holes. */
function holesOf({ kinds }: Template, values: unknown[]): unknown[] {
  if (values.length === kinds.length) return values;
  const handlerIn = (hole: number): unknown => (values[hole] as (values: unknown[]) => unknown)(values);
  return Array.from(kinds, (kind, hole) => (kind === FIXED_LISTENER ? handlerIn(hole) : values[hole]));
}

/** A component with no spread, whose props therefore hold no key. */
export function _call(type: Component<never>, key: Key | null | undefined, props: Props): VNode {
  return typeof type === "function" && !foreign.react
    ? new VNode(type, props, key ?? undefined)
    : jsx(type, props, key);
}

/** A component with a key, under `memo: true`. */
export function _deferred(type: Component<never>, inputs: Inputs): VNode {
  const component = foreign.react?.componentOf(type) ?? type;
  return typeof component === "function"
    ? new DeferredNode(component, inputs)
    : jsx(type, propsFrom(inputs), inputs[inputs[0].key] as Key);
}

export function _byPlace(node: VNode): VNode {
  node.byIndex = true;
  return node;
}

/** For what an earlier version has compiled. */
export function _keyedCall<Type>(
  create: (type: Type, props: Props, key?: Key | null) => VNode,
  type: Type,
  key: Key | null | undefined,
  props: Props,
): VNode {
  return create(type, props, key);
}
