import type { Source } from "./source.ts";
import { ancestorsOf, bindingsOf, calleeName, descendants, isFunction, type Node } from "./syntax.ts";

/** Whether a key is made of nothing but its row's index, as in `key={i}`, `key={i + 1}` and ``key={`row-${i}`}``. */
export function isIndexKey(key: Node, source: Source): boolean {
  const parts = descendants(key);
  const methods = new Set<unknown>(parts.map((part) => part.type === "MemberExpression" && part.property));
  const names = parts.flatMap((part) => (part.type === "Identifier" && !methods.has(part) ? [part.name] : []));
  const scopes = ancestorsOf(key, source.program);
  const declared = names.flatMap((name) => {
    const at = scopes.findIndex((scope) => bindingsOf(scope, 0).some(([own]) => own === name));
    return at < 0 ? [] : [{ name, at }];
  });
  // What is declared further out than the index is the same for every row.
  const nearest = Math.min(...declared.map(({ at }) => at));
  const own = declared.filter(({ at }) => at === nearest);
  return own.length > 0 && own.every(({ name, at }) => isIndex(name, scopes[at], scopes[at + 1]));
}

function isIndex(name: string, scope: Node, parent: Node | undefined): boolean {
  if (scope.type === "ForStatement") return true;
  if (!isFunction(scope) || !parent || !/^(?:map|flatMap|forEach|from)$/.test(calleeName(parent))) return false;
  const [item, index] = scope.params;
  // With no item, as in `Array.from({ length }, (_, id) => …)`, the index is all that the row is.
  const hasItem = !(item?.type === "Identifier" && item.name.startsWith("_"));
  return hasItem && index?.type === "Identifier" && index.name === name;
}
