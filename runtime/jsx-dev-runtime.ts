import type { Component, Key, Props, VNode } from "./elements/node.ts";
import { jsx, jsxs } from "./jsx-runtime.ts";

export { Fragment } from "./elements/node.ts";
export type { JSX } from "./jsx/index.ts";

/** What JSX compiles to in development without Pagewire's compiler. It remembers the place, for warnings. */
export function jsxDEV(
  type: string | Component<never>,
  props: Props,
  key?: Key | null,
  severalChildren?: boolean,
  source?: { fileName: string; lineNumber: number },
): VNode {
  const node = (severalChildren ? jsxs : jsx)(type, props, key);
  return source ? _located(node, `${source.fileName}:${source.lineNumber}`) : node;
}

/** For the compiler's output alone. */
export function _located(node: VNode, source: string): VNode {
  node.source = source;
  return node;
}
