import type { ESTree } from "vite";

export type Node = ESTree.Node;

export type FunctionNode = ESTree.Function | ESTree.ArrowFunctionExpression;

export function isFunction(node: Node): node is FunctionNode {
  return (
    node.type === "FunctionDeclaration" || node.type === "FunctionExpression" || node.type === "ArrowFunctionExpression"
  );
}

/** The name that a call goes by: its function's, or its method's. */
export function calleeName(node: Node): string {
  if (node.type !== "CallExpression") return "";
  const callee = node.callee.type === "MemberExpression" && !node.callee.computed ? node.callee.property : node.callee;
  return callee.type === "Identifier" ? callee.name : "";
}

export function isHookCall(node: Node): boolean {
  return /^use[A-Z0-9]/.test(calleeName(node));
}

export function isInside(inner: Node, outer: Node): boolean {
  return outer.start <= inner.start && inner.end <= outer.end && inner.type !== "Program";
}

/** They leave the value as it is. */
export const TRANSPARENT: RegExp =
  /^(?:ParenthesizedExpression|ChainExpression|TS(?:As|NonNull|Satisfies|Instantiation)Expression|TSTypeAssertion)$/;

/** An expression without the brackets and casts around it. */
export function bare(node: Node): Node {
  return TRANSPARENT.test(node.type) && "expression" in node ? bare(node.expression as Node) : node;
}

/** The variable that an expression such as `a.b[c].d` starts with. */
export function rootOf(written: Node): Node {
  const node = bare(written);
  return node.type === "MemberExpression" ? rootOf(node.object) : node;
}

export function namesIn(pattern: Node | null): string[] {
  switch (pattern?.type) {
    case "Identifier":
      return [pattern.name];
    case "ArrayPattern":
      return (pattern.elements as (Node | null)[]).flatMap(namesIn);
    case "ObjectPattern":
      return (pattern.properties as Node[]).flatMap(namesIn);
    case "Property":
      return namesIn(pattern.value);
    case "AssignmentPattern":
      return namesIn(pattern.left);
    case "RestElement":
      return namesIn(pattern.argument);
    case "TSParameterProperty":
      return namesIn(pattern.parameter);
    default:
      return [];
  }
}
