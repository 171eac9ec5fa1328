import type MagicString from "magic-string";
import { FOR_EQUALITY, FOR_NULLISH, FOR_TRUTH, TEST } from "../../runtime/globals.ts";
import { evaluatedChildren } from "./ast/scopes.ts";
import type { Source } from "./ast/source.ts";
import { bare, calleeName, isFunction, isHookCall, type Node, rootOf } from "./ast/syntax.ts";

/** They test the values of an object that they are given, in code that is not compiled. */
const JOINS_CLASSES = /^(?:cn|cx|clsx|class[nN]ames)$/;

/**
 * The result of `during` is an object, so a condition would take it for true, in silence. This has each value that a function
 * tests checked first, if it comes from a local variable, as that result always does. Returns whether there was any.
 */
export function checkConditions(source: Source, output: MagicString): boolean {
  /** What has to go ahead of a bracket at these places. */
  const leads = new Map<number, string>();
  const checked = new Set<Node>();

  /** Whether an expression reads, calls, or takes a property of a function's own variable. */
  function startsWithLocal(node: Node): boolean {
    const root = rootOf(node);
    if (root.type === "CallExpression") return startsWithLocal(root.callee);
    return (source.scopes.bindingOf(root)?.scope.type ?? "Program") !== "Program";
  }

  function check(written: Node | null, kind: number): void {
    if (!written) return;
    // An optional chain has to stay whole.
    const node = written.type === "ChainExpression" ? written : bare(written);
    if (checked.has(node)) return;
    if (node.type === "LogicalExpression") check(node.right, kind);
    else if (node.type === "ConditionalExpression")
      for (const branch of [node.consequent, node.alternate]) check(branch, kind);
    else if (startsWithLocal(node) && !isHookCall(node)) {
      const lead = leads.get(node.start) ?? "";
      output.prependRight(node.start, `${lead}(globalThis.${TEST} ?? (v => v))(`).appendLeft(node.end, `, ${kind})`);
      checked.add(node);
    }
  }

  function noteShorthands(call: Node): void {
    for (const node of evaluatedChildren(call).flatMap(evaluatedChildren)) {
      if (node.type === "Property" && node.shorthand) leads.set(node.start, `${source.text(node)}: `);
    }
  }

  function visit(node: Node, wasInFunction: boolean): void {
    const inFunction = wasInFunction || isFunction(node);
    // Without a semicolon before it, a bracket would continue the line above.
    if (node.type === "ExpressionStatement") leads.set(node.start, "0, ");
    if (node.type === "CallExpression") noteShorthands(node);
    for (const [tested, kind] of inFunction ? testsIn(node) : []) check(tested, kind);
    for (const child of evaluatedChildren(node)) visit(child, inFunction);
  }

  visit(source.program, false);
  return checked.size > 0;
}

function testsIn(node: Node): [Node | null, number][] {
  if (node.type === "LogicalExpression") return [[node.left, node.operator === "??" ? FOR_NULLISH : FOR_TRUTH]];
  if (node.type === "UnaryExpression") return node.operator === "!" ? [[node.argument, FOR_TRUTH]] : [];
  if (node.type === "SwitchStatement") return [[node.discriminant, FOR_EQUALITY]];
  if (node.type === "BinaryExpression" && /^[!=]==?$/.test(node.operator)) {
    const sides = [node.left, node.right] as Node[];
    return sides.map((side) => [side, sides.some(isNullish) ? FOR_NULLISH : FOR_EQUALITY]);
  }
  if (node.type === "CallExpression") {
    const name = calleeName(node);
    const objects = JOINS_CLASSES.test(name) ? node.arguments.filter((each) => each.type === "ObjectExpression") : [];
    const values = objects.flatMap(({ properties }) =>
      properties.flatMap((each) => (each.type === "Property" ? each.value : [])),
    );
    const tested = name === "Boolean" ? node.arguments : values;
    return tested.map((value) => [value, FOR_TRUTH]);
  }
  return "test" in node && node.type !== "SwitchCase" ? [[node.test, FOR_TRUTH]] : [];
}

function isNullish(node: Node): boolean {
  return node.type === "Literal" ? node.value === null : node.type === "Identifier" && node.name === "undefined";
}
