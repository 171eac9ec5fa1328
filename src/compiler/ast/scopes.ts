import { isFunction, type Node, namesIn, TRANSPARENT } from "./syntax.ts";

/** A declared variable. */
export interface Binding {
  readonly name: string;
  readonly scope: Node;
  /** What declares it: a declarator, a function for its parameters and its name, or another declaration. */
  readonly declaration: Node;
  /** From this place in the source on, it is sure to have its value. */
  readonly readyAt: number;
  readonly references: Node[];
  readonly assignments: Node[];
}

const BLOCKS = /^(?:Program|BlockStatement|StaticBlock|SwitchStatement|For(?:In|Of)?Statement)$/;

const NEVER = Number.POSITIVE_INFINITY;

/** The children that run as code: no types, and no names of properties or labels. */
export function evaluatedChildren(node: Node): Node[] {
  if (TRANSPARENT.test(node.type)) return [(node as { expression: Node }).expression];
  if (node.type === "TSParameterProperty") return [node.parameter];
  if (node.type.startsWith("TS") || node.type === "MetaProperty" || node.type === "JSXClosingElement") return [];
  const children: Node[] = [];
  const isComputed = "computed" in node && node.computed;
  for (const [field, value] of Object.entries(node)) {
    const isName = field === "label" || (!isComputed && (field === "key" || field === "property"));
    if (isName || field === "parent" || typeof value !== "object" || value === null) continue;
    for (const child of Array.isArray(value) ? value : [value])
      if (typeof child?.type === "string") children.push(child);
  }
  return children;
}

/** Which declaration each name in a file refers to. */
export class Scopes {
  private readonly parents = new Map<Node, Node>();
  private readonly declared = new Map<Node, Map<string, Binding>>();
  private readonly resolved = new Map<Node, Binding>();

  constructor(program: Node) {
    const names: [Node, string][] = [];
    const visit = (node: Node): void => {
      this.declareWith(node);
      if (node.type === "Identifier" || (node.type === "JSXIdentifier" && this.isComponentName(node)))
        names.push([node, node.name]);
      for (const child of evaluatedChildren(node)) {
        this.parents.set(child, node);
        visit(child);
      }
    };
    visit(program);
    for (const [node, name] of names) this.resolve(node, name);
  }

  parentOf(node: Node): Node | undefined {
    return this.parents.get(node);
  }

  /** The nearest node around this one that passes the test. */
  around(node: Node, test: (node: Node) => boolean): Node | undefined {
    let at = this.parents.get(node);
    while (at && !test(at)) at = this.parents.get(at);
    return at;
  }

  /** Undefined for a global, and for a node that is no name. */
  bindingOf(node: Node | null | undefined): Binding | undefined {
    return node ? this.resolved.get(node) : undefined;
  }

  /** What a name would refer to, if it were written in this place. */
  lookUp(name: string, place: Node): Binding | undefined {
    const scope = this.around(place, (each) => !!this.declared.get(each)?.has(name));
    return scope && this.declared.get(scope)?.get(name);
  }

  bindingsBy(declaration: Node, scope: Node): Binding[] {
    return [...(this.declared.get(scope)?.values() ?? [])].filter((binding) => binding.declaration === declaration);
  }

  /** The scope in which a declarator's names live. */
  scopeOf(declarator: Node): Node {
    const declaration = this.parents.get(declarator);
    const isVar = declaration?.type === "VariableDeclaration" && declaration.kind === "var";
    return this.around(declarator, (node) =>
      isVar ? isFunction(node) || node.type === "Program" || node.type === "StaticBlock" : BLOCKS.test(node.type),
    ) as Node;
  }

  private isComponentName(node: Node & { name: string }): boolean {
    const parent = this.parents.get(node);
    return (
      parent?.type === "JSXMemberExpression" || (parent?.type === "JSXOpeningElement" && /^[^a-z]/.test(node.name))
    );
  }

  private declareWith(node: Node): void {
    const block = (): Node => this.around(node, ({ type }) => BLOCKS.test(type)) as Node;
    if (isFunction(node)) {
      if (node.type === "FunctionDeclaration") this.declare(node.id, block(), node, 0);
      else if (node.type === "FunctionExpression") this.declare(node.id, node, node, 0);
      for (const parameter of node.params as Node[]) this.declare(parameter, node, node, parameter.end);
    } else if (node.type === "VariableDeclarator") {
      const scope = this.scopeOf(node);
      // A jump to a later case skips the declarations of an earlier one, and a `var` may be in a branch that is not taken.
      const isSure = scope.type !== "SwitchStatement" && scope === block();
      this.declare(node.id, scope, node, isSure ? node.end : NEVER);
    } else if (node.type === "CatchClause") this.declare(node.param, node, node, node.body.start);
    else if (node.type === "ClassExpression") this.declare(node.id, node, node, NEVER);
    else if (node.type === "ClassDeclaration" || node.type === "TSEnumDeclaration")
      this.declare(node.id, block(), node, NEVER);
    else if (/^Import\w*Specifier$/.test(node.type)) this.declare((node as { local: Node }).local, block(), node, 0);
  }

  private declare(pattern: Node | null, scope: Node, declaration: Node, readyAt: number): void {
    const bindings = this.declared.get(scope) ?? new Map<string, Binding>();
    this.declared.set(scope, bindings);
    for (const name of namesIn(pattern)) {
      const again = bindings.has(name) && declaration.type === "VariableDeclarator";
      bindings.set(name, {
        name,
        scope,
        declaration,
        readyAt,
        references: [],
        assignments: again ? [declaration] : [],
      });
    }
  }

  private resolve(node: Node, name: string): void {
    const parent = this.parents.get(node);
    // A declaration's own name lies outside it.
    const from = parent?.type === "FunctionDeclaration" && parent.id === node ? parent : node;
    const binding = this.lookUp(name, from);
    if (!binding) return;
    this.resolved.set(node, binding);
    const role = this.roleOf(node);
    if (role === "assigned") binding.assignments.push(node);
    else if (role === "read") binding.references.push(node);
  }

  private roleOf(node: Node): "declared" | "assigned" | "read" {
    const parent = this.parents.get(node) as Node;
    switch (parent.type) {
      case "ArrayPattern":
      case "ObjectPattern":
      case "RestElement":
        return this.roleOf(parent);
      case "Property":
        return parent.value === node && this.parents.get(parent)?.type === "ObjectPattern"
          ? this.roleOf(parent)
          : "read";
      case "AssignmentPattern":
        return parent.left === node ? this.roleOf(parent) : "read";
      case "UpdateExpression":
        return "assigned";
      case "AssignmentExpression":
      case "ForInStatement":
      case "ForOfStatement":
        return parent.left === node ? "assigned" : "read";
      case "VariableDeclarator":
        return parent.id === node ? "declared" : "read";
      default:
        if (TRANSPARENT.test(parent.type)) return this.roleOf(parent);
        return isFunction(parent) && parent.body !== node ? "declared" : "read";
    }
  }
}
