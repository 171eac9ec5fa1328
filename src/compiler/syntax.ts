import type { ESTree } from "vite";
import type { Span } from "./source.ts";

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

export function childNodes(node: Node): Node[] {
  return Object.entries(node)
    .flatMap(([name, value]) => (name === "parent" ? [] : value))
    .filter((value): value is Node => typeof value?.type === "string");
}

export function descendants(node: Node, all: Node[] = []): Node[] {
  all.push(node);
  for (const child of childNodes(node)) descendants(child, all);
  return all;
}

/** From the innermost node around a span out to the module's own statement. */
export function ancestorsOf(span: Span, program: Node): Node[] {
  const chain: Node[] = [];
  for (let node: Node | undefined = program; node && node !== span; ) {
    chain.unshift(node);
    node = childNodes(node).find(({ start, end }) => start <= span.start && span.end <= end);
  }
  return chain.slice(0, -1);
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

/** The names that a node brings into scope, each with whether it is sure to have its value by `position`. */
export function bindingsOf(scope: Node, position: number): [name: string, ready: boolean][] {
  const each = (pattern: Node | null, ready: boolean): [string, boolean][] =>
    namesIn(pattern).map((name) => [name, ready]);
  if (scope.type === "CatchClause") return each(scope.param, false);
  if (scope.type === "ClassExpression") return each(scope.id, false);
  if (isFunction(scope)) {
    const own = scope.type === "FunctionExpression" ? each(scope.id, true) : [];
    return [...(scope.params as Node[]).flatMap((param) => each(param, param.end <= position)), ...own];
  }
  // A jump to a later case skips the declarations of an earlier one.
  const isSwitch = scope.type === "SwitchStatement";
  return (isSwitch ? scope.cases.flatMap(({ consequent }) => consequent) : childNodes(scope)).flatMap((statement) => {
    if (statement.type === "VariableDeclaration") {
      const constant = statement.kind === "const" && !isSwitch;
      return statement.declarations.flatMap(({ id, end }) => each(id, constant && end <= position));
    }
    if (statement.type === "FunctionDeclaration") return each(statement.id, true);
    return statement.type === "ClassDeclaration" || statement.type === "TSEnumDeclaration"
      ? each(statement.id, false)
      : [];
  });
}
