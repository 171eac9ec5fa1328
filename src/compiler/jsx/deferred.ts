import { isHandlerName } from "../../../runtime/elements/same-props.ts";
import type { Node } from "../ast/syntax.ts";
import { type Hoisted, markedFunction } from "./hoisted.ts";
import { type JsxNode, jsxChildren, propsOf } from "./jsx-parts.ts";
import { entryName, type Piece } from "./pieces.ts";

/** Their value is another at each render, so comparing inputs could never tell that a row is the same. */
const ALWAYS_NEW = /^(?:JSXElement|JSXFragment|(?:Object|Array|Function|ArrowFunction|New)Expression)$/;

interface DeferredCall {
  /** The expression for its `CallSite` (see runtime/elements/deferred.ts). */
  readonly site: string;
  /** Each with the comma before it. */
  readonly inputs: Piece[];
}

/** Splits a component with a key into its inputs and the code that makes its props from them. Undefined if it has no use for that. */
export function deferredCall(node: JsxNode, hoisted: Map<Node, Hoisted>): DeferredCall | undefined {
  const children = jsxChildren(node);
  const props = [...propsOf(node), ...children.map((value) => ({ name: "children", value }))];
  if (children.length > 1 || !props.some(({ name, value }) => name === "key" && "code" in value)) return undefined;
  const inputs: Piece[] = [];
  const roles: string[] = [];
  const entries: (() => string)[] = [];
  /** The inputs that only tell where captures came from. They follow the others. */
  const sources: string[] = [];
  let key = 0;

  function addHandler(name: string, handler: Hoisted): void {
    const indexes = handler.variables.map((variable, index) => {
      if (index >= handler.captures) return { source: sources.push(variable) };
      inputs.push(`, ${variable}`);
      return { input: roles.push(`[${handler.code}, ${index + 1}]`) };
    });
    const variables = (): string[] => indexes.map((each) => `inputs[${each.input ?? roles.length + each.source}]`);
    entries.push(() => entryName(name) + markedFunction({ ...handler, variables: variables() }));
  }

  for (const { name, value } of props) {
    if (name === undefined || ("code" in value && value.spread)) return undefined;
    if ("constant" in value) {
      if (name === "key") return undefined;
      entries.push(() => entryName(name) + JSON.stringify(value.constant));
      continue;
    }
    const handler = isHandlerName(name) ? hoisted.get(value.code) : undefined;
    if (handler) {
      addHandler(name, handler);
      inputs.push(value.code);
      continue;
    }
    if (ALWAYS_NEW.test(value.code.type)) return undefined;
    const index = roles.push(JSON.stringify(name));
    inputs.push(", (", value.code, ")");
    if (name === "key") key = index;
    else entries.push(() => `${entryName(name)}inputs[${index}]`);
  }
  return {
    site: `{ key: ${key}, roles: [${roles.join(", ")}], props: (inputs) => ({ ${entries.map((entry) => entry()).join(", ")} }) }`,
    inputs: [...inputs, ...sources.map((variable) => `, ${variable}`)],
  };
}
