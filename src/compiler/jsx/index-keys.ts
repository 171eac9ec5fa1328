import { type Binding, evaluatedChildren, type Scopes } from "../ast/scopes.ts";
import { calleeName, isFunction, type Node, rootOf } from "../ast/syntax.ts";

/** Whether a key is made of nothing but its row's index, as in `key={i}`, `key={i + 1}` and ``key={`row-${i}`}``. */
export function isIndexKey(key: Node, scopes: Scopes): boolean {
  const variablesIn = (node: Node): Binding[] => {
    const binding = scopes.bindingOf(node);
    return binding ? [binding] : evaluatedChildren(node).flatMap(variablesIn);
  };
  const variables = variablesIn(key).filter(({ scope }) => scope.type !== "Program");
  // What is declared further out than the index is the same for every row.
  const nearest = Math.max(...variables.map(({ scope }) => scope.start));
  const own = variables.filter(({ scope }) => scope.start === nearest);
  return own.length > 0 && own.every((variable) => isIndex(variable, scopes));
}

function isIndex({ name, scope }: Binding, scopes: Scopes): boolean {
  if (scope.type === "ForStatement") return true;
  const call = scopes.parentOf(scope);
  if (!isFunction(scope) || !call || !/^(?:map|flatMap|forEach|from)$/.test(calleeName(call))) return false;
  const [item, index] = scope.params;
  // With no item, as in `Array.from({ length }, (_, id) => …)`, the index is all that the row is.
  const list = call.type === "CallExpression" ? rootOf(call.callee) : call;
  const isMadeHere = list.type === "ArrayExpression" || (list.type === "Identifier" && list.name === "Array");
  const hasItem = !isMadeHere || item?.type !== "Identifier" || !!scopes.bindingOf(item)?.references.length;
  return hasItem && index?.type === "Identifier" && index.name === name;
}
