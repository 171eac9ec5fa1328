import type MagicString from "magic-string";
import { type ESTree, Visitor } from "vite";
import { hash } from "../../runtime/hash.ts";
import { RUNTIME } from "./jsx.ts";
import type { Source } from "./source.ts";

type FunctionNode = ESTree.Function | ESTree.ArrowFunctionExpression;

/**
 * Makes every function that calls hooks announce a hash of those calls: their names, the names that their results get,
 * and for state its type and initial value. Saved state returns only to code with the same hash. Returns whether any did.
 */
export function signHooks(source: Source, output: MagicString): boolean {
  const open: string[][] = [];
  const bindings = new Map<unknown, string>();
  let signed = false;

  function enter(): void {
    open.push([]);
  }

  function leave({ body }: FunctionNode): void {
    const calls = open.pop() as string[];
    if (!calls.length || !body) return;
    signed = true;
    const call = `${RUNTIME}._sign("${hash(calls.join("\n")).toString(36)}")`;
    if (body.type === "BlockStatement") output.appendLeft(body.start + 1, `${call};`);
    else output.appendLeft(body.start, `(${call}, `).prependLeft(body.end, ")");
  }

  // Formatting is no change: white space, kinds of quote and trailing commas are left out.
  const plain = (node: { start: number; end: number } | null | undefined): string =>
    node
      ? source
          .text(node)
          .replace(/\s+|,\s*(?=[)\]}])/g, "")
          .replaceAll("'", '"')
      : "";

  new Visitor({
    FunctionDeclaration: enter,
    FunctionExpression: enter,
    ArrowFunctionExpression: enter,
    "FunctionDeclaration:exit": leave,
    "FunctionExpression:exit": leave,
    "ArrowFunctionExpression:exit": leave,
    VariableDeclarator({ id, init }) {
      bindings.set(init, plain(id.type === "ArrayPattern" ? id.elements[0] : undefined));
    },
    CallExpression(call) {
      const callee = call.callee.type === "MemberExpression" ? call.callee.property : call.callee;
      if (callee.type !== "Identifier" || !/^use[A-Z0-9]/.test(callee.name)) return;
      const initial =
        callee.name === "useState" ? call.arguments[0] : callee.name === "useReducer" && call.arguments[1];
      const state =
        initial === false ? "" : `${bindings.get(call) ?? ""}${plain(call.typeArguments)}(${plain(initial)})`;
      open.at(-1)?.push(`${callee.name} ${state}`);
    },
  }).visit(source.program);
  return signed;
}
