import type { ESTree } from "vite";
import { needsRuntime } from "../../../runtime/create/generic-element.ts";
import { attributeValue, nameOfProp, VOID_TAGS } from "../../../runtime/elements/attributes.ts";
import { printable } from "../../../runtime/escape.ts";
import { BARE, PLAIN, type TemplateTree } from "../../../runtime/protocol.ts";
import { CompileError, type Source } from "../ast/source.ts";
import { type JsxNode, jsxChildren, type Prop, propsOf, tagOf, type Value } from "./jsx-parts.ts";

/** An element split into its static markup and the values for its holes. */
export interface Split {
  tree: TemplateTree;
  values: Value[];
  /** Those of them that are the handlers of listeners which the template knows. */
  handlers: Set<Value>;
  key: Value | undefined;
  /** The elements that became part of the markup, and so need no code of their own. */
  absorbed: JsxNode[];
}

/** Undefined for what can only be built at run time: components, fragments, spreads and a few special tags. */
export function splitElement(node: JsxNode, source: Source): Split | undefined {
  if (!isStatic(node, source)) return undefined;
  const values: Value[] = [];
  const handlers = new Set<Value>();
  const absorbed: JsxNode[] = [];

  function treeOf(element: JsxNode): TemplateTree {
    const tag = tagOf(element, source) as string;
    const tree: TemplateTree = [tag, {}];
    for (const { name: prop, value } of propsOf(element)) {
      const name = prop === "key" ? undefined : nameOfProp(tag, prop as string);
      if (name === undefined) continue;
      if ("constant" in value && name[0] !== ".") {
        const text = name[0] === "@" ? null : attributeValue(name, value.constant);
        if (text !== null) tree[1][name] = printable(text);
      } else {
        tree[1][name] = name[0] === "@" && "code" in value ? fixedListener(value.code, source) : null;
        if (tree[1][name] !== null) handlers.add(value);
        values.push(value);
      }
    }
    const children = jsxChildren(element);
    if (children.length && VOID_TAGS.has(tag)) {
      throw new CompileError(`<${tag}> cannot have children.`, source, element.start);
    }
    for (const child of children) {
      if ("constant" in child) addText(tree, typeof child.constant === "boolean" ? "" : String(child.constant));
      else if (!child.spread && isAbsorbable(child.code, source)) {
        absorbed.push(child.code);
        tree.push(treeOf(child.code));
      } else {
        tree.push(0);
        values.push(child);
      }
    }
    return tree;
  }

  return { tree: treeOf(node), values, handlers, key: propsOf(node).find(isKey)?.value, absorbed };
}

function isKey(prop: Prop): boolean {
  return prop.name === "key";
}

/** A password's value is no attribute, which a template cannot say. */
function mayBePassword({ name, value }: Prop): boolean {
  return name === "type" && !("constant" in value && value.constant !== "password");
}

function isStatic(node: JsxNode, source: Source): boolean {
  const tag = tagOf(node, source);
  const props = propsOf(node).map((prop) => prop.name);
  if (!tag || !props.every((prop) => prop !== undefined) || needsRuntime(tag, props)) return false;
  if (tag === "input" && props.includes("value") && propsOf(node).some(mayBePassword)) return false;
  // `class` beside `className`: which of them counts depends on their values.
  return new Set(props.map((prop) => nameOfProp(tag, prop))).size === props.length;
}

function isAbsorbable(code: ESTree.Expression, source: Source): code is ESTree.JSXElement {
  return code.type === "JSXElement" && isStatic(code, source) && !propsOf(code).some(isKey);
}

function addText(tree: TemplateTree, text: string): void {
  if (!text) return;
  const last = tree.length > 2 ? tree.at(-1) : undefined;
  if (typeof last === "string") tree[tree.length - 1] = last + printable(text);
  else tree.push(printable(text));
}

/** The listener of a handler that is written in place, or null if only its value can tell. */
function fixedListener(code: ESTree.Expression, source: Source): number | null {
  if (code.type !== "ArrowFunctionExpression" && code.type !== "FunctionExpression") return null;
  return code.params.length === 0 && !source.text(code).includes("arguments") ? BARE : PLAIN;
}
