import type { ESTree } from "vite";
import type { Source, Span } from "./source.ts";

type Node = ESTree.Node;

function childNodes(node: Node): Node[] {
  return Object.entries(node)
    .flatMap(([name, value]) => (name === "parent" ? [] : value))
    .filter((value): value is Node => typeof value?.type === "string");
}

function descendants(node: Node, all: Node[] = []): Node[] {
  all.push(node);
  for (const child of childNodes(node)) descendants(child, all);
  return all;
}

/** From the innermost node around a span out to the module's own statement. */
function ancestorsOf(span: Span, program: Node): Node[] {
  const chain: Node[] = [];
  for (let node: Node | undefined = program; node && node !== span; ) {
    chain.unshift(node);
    node = childNodes(node).find(({ start, end }) => start <= span.start && span.end <= end);
  }
  return chain.slice(0, -1);
}

function namesIn(pattern: Node | null): string[] {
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
function bindingsOf(scope: Node, position: number): [name: string, ready: boolean][] {
  const each = (pattern: Node | null, ready: boolean): [string, boolean][] =>
    namesIn(pattern).map((name) => [name, ready]);
  if (scope.type === "CatchClause") return each(scope.param, false);
  if (scope.type === "ClassExpression") return each(scope.id, false);
  if (
    scope.type === "FunctionDeclaration" ||
    scope.type === "FunctionExpression" ||
    scope.type === "ArrowFunctionExpression"
  ) {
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

/** What has another meaning at the top of the module, or is rewritten by another pass. */
const TIED_TO_ITS_PLACE = /^(?:ThisExpression|Super|MetaProperty|PrivateIdentifier|JSX\w+)$/;

/**
 * The local variables that some arrow functions read, if reading them all at `position` is sure to give what the
 * functions would find later. Undefined whenever that is in doubt.
 */
export function capturesOf(handlers: Node[], position: number, source: Source): string[] | undefined {
  const inside = handlers.flatMap((handler) => descendants(handler));
  if (
    handlers.some(({ type }) => type !== "ArrowFunctionExpression") ||
    inside.some(({ type }) => TIED_TO_ITS_PLACE.test(type))
  ) {
    return undefined;
  }
  // Too many names do no harm: one that is no variable here has no binding, and one that is shadowed is merely unused.
  const properties = new Set<unknown>(
    inside.map((node) => node.type === "MemberExpression" && !node.computed && node.property),
  );
  const wanted = new Set(
    inside.flatMap((node) => (node.type === "Identifier" && !properties.has(node) ? [node.name] : [])),
  );
  if (wanted.has("arguments") || wanted.has("eval")) return undefined;

  const scopes = ancestorsOf(handlers[0], source.program);
  const around = descendants(scopes.at(-1) as Node);
  if (
    around.some((node) => node.type === "TSModuleBlock" || (node.type === "VariableDeclaration" && node.kind === "var"))
  ) {
    return undefined;
  }
  const assigned = new Set(around.flatMap(assignedNames));
  const captures: string[] = [];
  let hoisted = false;
  for (const scope of scopes) {
    // The module's own names are in scope at its top too.
    if (scope.type === "ExportNamedDeclaration" || scope.type === "ExportDefaultDeclaration") break;
    const isFunction = scope.type.includes("Function");
    for (const [name, ready] of bindingsOf(scope, position)) {
      if (!wanted.delete(name)) continue;
      // A function declaration may be called before the constants above it have their values.
      if (!ready || assigned.has(name) || (hoisted && !isFunction)) return undefined;
      captures.push(name);
    }
    hoisted ||= scope.type === "FunctionDeclaration";
  }
  return captures;
}

function assignedNames(node: Node): string[] {
  const loops = node.type === "ForInStatement" || node.type === "ForOfStatement";
  const target =
    node.type === "UpdateExpression"
      ? node.argument
      : node.type === "AssignmentExpression" || loops
        ? node.left
        : undefined;
  if (!target || target.type === "MemberExpression" || target.type === "VariableDeclaration") return [];
  return descendants(target).flatMap((part) => (part.type === "Identifier" ? [part.name] : []));
}
