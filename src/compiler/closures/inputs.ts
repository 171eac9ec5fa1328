import type { Input } from "../../../runtime/elements/closure.ts";
import { type Binding, evaluatedChildren, type Scopes } from "../ast/scopes.ts";
import { calleeName, isFunction, isHookCall, isInside, type Node } from "../ast/syntax.ts";

/**
 * What a closure's captures were computed from. After `const order = orders[index]`, those of `order` are `orders` and `index`.
 * They are followed only where they lead to a hook's result, as nothing else can be the user's own doing.
 */
export class Inputs {
  readonly all: Input[] = [];
  /** The variables that the closure captures, and after them those that only its inputs need. */
  readonly variables: (Binding | "this")[];
  private readonly closure: Node;
  private readonly scopes: Scopes;
  private readonly known = new Map<Binding, number[] | undefined>();

  constructor(closure: Node, captured: Iterable<Binding | "this">, scopes: Scopes) {
    this.closure = closure;
    this.variables = [...captured];
    this.scopes = scopes;
  }

  /** Their indexes in `all`, or undefined if they are not known. */
  of(variable: Binding | "this"): number[] | undefined {
    if (variable === "this") return undefined;
    if (!this.known.has(variable)) {
      const reads = this.comesFromHook(variable) ? this.readsOf(variable) : undefined;
      const isAtHand = reads?.every(([input]) => this.scopes.lookUp(input.name, this.closure) === input);
      const inputs = isAtHand ? reads?.map(([input, node]) => this.add(input, this.pathAt(node))) : undefined;
      this.known.set(variable, inputs && [...new Set(inputs)]);
    }
    return this.known.get(variable);
  }

  add(variable: Binding | "this", path: Input["path"], inputs = this.of(variable)): number {
    const capture = this.variables.indexOf(variable) + 1 || this.variables.push(variable);
    const index = this.all.findIndex((other) => other.capture === capture && String(other.path) === String(path));
    return index >= 0 ? index : this.all.push({ capture, path, inputs }) - 1;
  }

  private comesFromHook(variable: Binding, passed = new Set<Binding>()): boolean {
    const { declaration } = variable;
    if (declaration.type !== "VariableDeclarator" || !declaration.init || passed.has(variable)) return false;
    passed.add(variable);
    return callsHook(declaration.init) || !!this.readsOf(variable)?.some(([each]) => this.comesFromHook(each, passed));
  }

  /** The local variables that its declaration reads, if its value is made of nothing else. */
  private readsOf({ declaration, assignments }: Binding): [Binding, Node][] | undefined {
    const init = declaration.type === "VariableDeclarator" && declaration.init;
    if (!init || assignments.length || isFunction(init) || callsHook(init)) return undefined;
    const reads: [Binding, Node][] = [];
    let isKnown = true;
    const visit = (node: Node): void => {
      const binding = this.scopes.bindingOf(node);
      const isOwn = binding && (binding.declaration === declaration || isInside(binding.scope, declaration));
      if (binding && !isOwn && binding.scope.type !== "Program") {
        reads.push([binding, node]);
        isKnown &&= !binding.assignments.length && binding.readyAt <= declaration.start;
      }
      isKnown &&= node.type !== "ThisExpression";
      evaluatedChildren(node).forEach(visit);
    };
    visit(declaration);
    return isKnown ? reads : undefined;
  }

  /** The names in `data.orders`. In `data.orders.find(…)`, the method reads all of the list. */
  private pathAt(node: Node): string[] {
    const member = this.scopes.parentOf(node);
    if (member?.type !== "MemberExpression" || member.computed || member.property.type !== "Identifier") return [];
    const call = this.scopes.parentOf(member);
    if (call?.type === "CallExpression" && call.callee === member) return [];
    return [member.property.name, ...this.pathAt(member)];
  }
}

/** `useMemo` brings in nothing but what its arguments read. */
function callsHook(node: Node): boolean {
  const name = calleeName(node);
  return (isHookCall(node) && name !== "useMemo") || name === "use" || evaluatedChildren(node).some(callsHook);
}

/** Whether a variable goes into markup alone, as a message does, so that no handler can depend on it. */
export function isOnlyShown({ references }: Binding, scopes: Scopes): boolean {
  const hasFunction = (node: Node): boolean => isFunction(node) || evaluatedChildren(node).some(hasFunction);
  return references.every((reference) => {
    const container = scopes.around(reference, (node) => node.type === "JSXExpressionContainer");
    if (!container || hasFunction(container)) return false;
    const attribute = scopes.parentOf(container);
    if (attribute?.type !== "JSXAttribute") return true;
    const tag = scopes.parentOf(attribute);
    const isOnTag =
      tag?.type === "JSXOpeningElement" && tag.name.type === "JSXIdentifier" && /^[a-z]/.test(tag.name.name);
    return isOnTag && attribute.name.type === "JSXIdentifier" && !attribute.name.name.startsWith("on");
  });
}
