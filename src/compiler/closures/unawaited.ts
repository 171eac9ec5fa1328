import type MagicString from "magic-string";
import { TRACK, TRACK_CALLBACK } from "../../../runtime/globals.ts";
import { words } from "../../../runtime/words.ts";
import type { Scopes } from "../ast/scopes.ts";
import { bare, calleeName, isFunction, isHookCall, type Node } from "../ast/syntax.ts";

const CONTINUATIONS = words("then catch finally");

/**
 * Has a function tell the view of the promises and timers that it leaves running, so that a deploy can wait for them. Returns
 * whether this node needed that.
 */
export function trackUnawaited(node: Node, inHandler: boolean, scopes: Scopes, output: MagicString): boolean {
  const isVoid = node.type === "UnaryExpression" && node.operator === "void";
  const dropped = node.type === "ExpressionStatement" ? node.expression : isVoid ? node.argument : undefined;
  if (dropped && mayGivePromise(dropped) && scopes.around(node, isFunction)) {
    const isPagesOwn = inHandler && isOwnCall(dropped, scopes);
    output.prependRight(dropped.start, `void (globalThis.${TRACK} ?? Object)((`);
    output.appendLeft(dropped.end, isPagesOwn ? "))" : "), 1)");
    return true;
  }
  if (node.type !== "CallExpression" || !node.arguments.length || !dropsResult(node)) return false;
  output.prependRight(node.arguments[0].start, `...(globalThis.${TRACK_CALLBACK} ?? Array.of)(`);
  output.appendLeft(node.arguments[node.arguments.length - 1].end, ")");
  return true;
}

function mayGivePromise(expression: Node): boolean {
  const node = bare(expression);
  if (node.type === "LogicalExpression" || node.type === "AssignmentExpression") return mayGivePromise(node.right);
  if (node.type === "ConditionalExpression") return mayGivePromise(node.consequent) || mayGivePromise(node.alternate);
  return node.type === "CallExpression" && node.callee.type !== "Super" && !isHookCall(node);
}

/** A call of a function that is written in the page, or a promise with a continuation. Either may go on to set its state. */
function isOwnCall(call: Node, scopes: Scopes): boolean {
  if (call.type !== "CallExpression") return false;
  const scope = scopes.bindingOf(call.callee)?.scope;
  return scope ? scope.type !== "Program" : CONTINUATIONS.has(calleeName(call));
}

/** The language's own functions that call an async function and drop its promise. */
function dropsResult(call: Node & { type: "CallExpression" }): boolean {
  const name = calleeName(call);
  const [callback] = call.arguments;
  if (name !== "forEach") return name === "setTimeout";
  return (
    call.arguments.length === 1 &&
    isFunction(callback) &&
    (callback.async || (!!callback.body && mayGivePromise(callback.body)))
  );
}
