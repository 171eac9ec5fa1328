import type MagicString from "magic-string";
import { Visitor } from "vite";
import { hash } from "../../runtime/hash.ts";
import type { Source } from "./ast/source.ts";
import type { FunctionNode } from "./ast/syntax.ts";
import { calleeName, isHookCall } from "./ast/syntax.ts";
import { RUNTIME } from "./jsx/pieces.ts";

/**
 * Makes each call of a hook announce a hash of its name, of the variable that it fills, and for state of its type and
 * initial value. Saved state returns only to calls with the same hash. Each function also announces a hash of all its
 * calls, which is what format 1 of a checkpoint goes by. Returns whether there was any call.
 */
export function signHooks(source: Source, output: MagicString): boolean {
  const open: string[][] = [];
  const bindings = new Map<unknown, string>();
  const variables = new Map<unknown, string>();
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
    else output.appendLeft(body.start, `(${call}, `).appendLeft(body.end, ")");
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
      if (id.type === "Identifier") variables.set(init, id.name);
      bindings.set(init, plain(id.type === "ArrayPattern" ? id.elements[0] : undefined));
    },
    CallExpression(call) {
      if (!isHookCall(call)) return;
      const name = calleeName(call);
      const initial = name === "useState" ? call.arguments[0] : name === "useReducer" && call.arguments[1];
      const state =
        initial === false ? "" : `${bindings.get(call) ?? ""}${plain(call.typeArguments)}(${plain(initial)})`;
      open.at(-1)?.push(`${name} ${state}`);
      // Wrapping a link of an optional chain would end the chain.
      if (!open.length || call.optional || source.text(call.callee).includes("?.")) return;
      const label = hash(`${name} ${state} ${variables.get(call) ?? bindings.get(call) ?? ""}`).toString(36);
      output.prependRight(call.start, `${RUNTIME}._leave(${RUNTIME}._enter("${label}"), `).appendLeft(call.end, ")");
    },
  }).visit(source.program);
  return signed;
}
