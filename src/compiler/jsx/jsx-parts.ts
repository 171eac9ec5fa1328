import type { ESTree } from "vite";
import type { Source } from "../ast/source.ts";
import { decodeEntities, jsxText } from "./jsx-text.ts";

export type JsxNode = ESTree.JSXElement | ESTree.JSXFragment;

/** A value in JSX: known at compile time, or code to run. */
export type Value = { constant: string | number | boolean } | { code: ESTree.Expression; spread?: boolean };

export interface Prop {
  /** Undefined for a spread. */
  name: string | undefined;
  value: Value;
}

/** The tag of an HTML or SVG element, or undefined for a component or a fragment. */
export function tagOf(node: JsxNode, source: Source): string | undefined {
  if (node.type === "JSXFragment") return undefined;
  const { name } = node.openingElement;
  const text = source.text(name);
  return name.type !== "JSXMemberExpression" && /^[a-z]|[-:]/.test(text) && text !== "this" ? text : undefined;
}

export function propsOf(node: JsxNode): Prop[] {
  if (node.type === "JSXFragment") return [];
  return node.openingElement.attributes.map((attribute): Prop => {
    if (attribute.type === "JSXSpreadAttribute") {
      return { name: undefined, value: { code: attribute.argument, spread: true } };
    }
    const { name, value } = attribute;
    const text = name.type === "JSXIdentifier" ? name.name : `${name.namespace.name}:${name.name.name}`;
    if (!value) return { name: text, value: { constant: true } };
    if (value.type === "Literal") return { name: text, value: { constant: decodeEntities(value.value) } };
    const code = value.type === "JSXExpressionContainer" ? (value.expression as ESTree.Expression) : value;
    return { name: text, value: asValue(code) };
  });
}

export function jsxChildren(node: JsxNode): Value[] {
  return node.children.flatMap((child): Value[] => {
    if (child.type === "JSXText") {
      const text = jsxText(child.value);
      return text ? [{ constant: text }] : [];
    }
    if (child.type === "JSXSpreadChild") return [{ code: child.expression, spread: true }];
    if (child.type !== "JSXExpressionContainer") return [{ code: child }];
    return child.expression.type === "JSXEmptyExpression" ? [] : [asValue(child.expression)];
  });
}

function asValue(code: ESTree.Expression): Value {
  if (code.type !== "Literal") return { code };
  const { value } = code;
  const simple = typeof value === "string" || typeof value === "boolean" || Number.isFinite(value);
  return simple ? { constant: value as string | number | boolean } : { code };
}
