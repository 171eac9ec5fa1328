import type { Child, Component, VNode } from "../elements/node.ts";
import { jsx, jsxs } from "./jsx.ts";

/**
 * Builds a node without JSX. TypeScript also calls it for a `key` that follows a spread.
 *
 * @example
 * createElement("a", { href: "/" }, "Home");
 */
export function createElement(type: string | Component<never>, props?: object | null, ...children: Child[]): VNode {
  // Development transforms add these two.
  const { __self, __source, ...own } = (props ?? {}) as Record<string, unknown>;
  if (children.length > 1) return jsxs(type, { ...own, children });
  return jsx(type, children.length ? { ...own, children: children[0] } : own);
}
