import type { Source } from "./source.ts";
import type { Node } from "./syntax.ts";
import { ancestorsOf, bindingsOf, descendants, isFunction } from "./syntax.ts";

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
    for (const [name, ready] of bindingsOf(scope, position)) {
      if (!wanted.delete(name)) continue;
      // A function declaration may be called before the constants above it have their values.
      if (!ready || assigned.has(name) || (hoisted && !isFunction(scope))) return undefined;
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
