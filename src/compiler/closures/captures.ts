import { type Binding, evaluatedChildren, type Scopes } from "../ast/scopes.ts";
import { isFunction, isInside, type Node } from "../ast/syntax.ts";

/** What a function takes from around it. */
export interface Captures {
  /** Each captured variable, or `this`, with the places that read it. */
  readonly variables: Map<Binding | "this", Node[]>;
  usesModule: boolean;
  /** A `this` of its own. */
  usesThis: boolean;
  /** Its text means the same at the top of the module, given the variables. */
  isPortable: boolean;
  /** Every variable has its final value when the function is made. */
  isReady: boolean;
}

function bindsThis(node: Node): boolean {
  return node.type === "FunctionDeclaration" || node.type === "FunctionExpression" || node.type === "ClassBody";
}

/** Undefined if the variables would not tell all about it: it uses `eval`, say, or a variable that a closure assigns to. */
export function capturesOf(closure: Node, scopes: Scopes): Captures | undefined {
  const captures: Captures = {
    variables: new Map(),
    usesModule: false,
    usesThis: false,
    isPortable: true,
    isReady: true,
  };
  let isKnown = true;

  function add(variable: Binding | "this", node: Node): void {
    captures.variables.set(variable, [...(captures.variables.get(variable) ?? []), node]);
  }

  function addVariable(binding: Binding, node: Node): void {
    const owner = isFunction(binding.scope) ? binding.scope : scopes.around(binding.scope, isFunction);
    if (binding.assignments.some((each) => scopes.around(each, isFunction) !== owner)) isKnown = false;
    // A function declaration may be called before the constants above it have their values.
    const hoisted = scopes.around(closure, (each) => each.type === "FunctionDeclaration" || each === binding.scope);
    const mayComeEarly = hoisted !== binding.scope && !isFunction(binding.declaration);
    if (binding.assignments.length || binding.readyAt > closure.start || mayComeEarly) captures.isReady = false;
    // A constant enum has no value at run time.
    if (binding.declaration.type === "TSEnumDeclaration") captures.isPortable = false;
    else add(binding, node);
  }

  function visit(node: Node): void {
    const binding = scopes.bindingOf(node);
    const owner = (): Node | undefined => scopes.around(node, bindsThis);
    if (binding?.scope.type === "Program") captures.usesModule ||= scopes.parentOf(node) !== binding.declaration;
    else if (binding) {
      if (!isInside(binding.scope, closure) && binding.declaration !== closure) addVariable(binding, node);
    } else if (node.type === "ThisExpression") {
      const own = owner();
      captures.usesThis ||= own === closure;
      if (own && !isInside(own, closure)) {
        captures.isPortable = false;
        add("this", node);
      }
    } else if (
      node.type === "Super" ||
      node.type === "TSEnumDeclaration" ||
      (node.type === "Identifier" && node.name === "eval")
    )
      isKnown = false;
    else if (node.type === "Identifier" && node.name === "arguments") isKnown &&= isInside(owner() ?? node, closure);
    else if (node.type.startsWith("JSX") || isTiedToItsPlace(node)) captures.isPortable = false;
    for (const child of evaluatedChildren(node)) visit(child);
  }

  visit(closure);
  return isKnown ? captures : undefined;
}

function isTiedToItsPlace(node: Node): boolean {
  if (node.type === "MetaProperty") return node.meta.name === "new";
  return (node.type === "MemberExpression" ? node.property : node).type === "PrivateIdentifier";
}
