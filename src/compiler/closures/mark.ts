import type MagicString from "magic-string";
import { nameOfProp } from "../../../runtime/elements/attributes.ts";
import { MARK } from "../../../runtime/globals.ts";
import { hash } from "../../../runtime/hash.ts";
import { LISTENER_PREFIX } from "../../../runtime/protocol.ts";
import { words } from "../../../runtime/words.ts";
import { type Binding, evaluatedChildren, type Scopes } from "../ast/scopes.ts";
import type { Source } from "../ast/source.ts";
import { calleeName, isFunction, isHookCall, isInside, type Node, rootOf, TRANSPARENT } from "../ast/syntax.ts";
import type { Hoisted } from "../jsx/hoisted.ts";
import { type JsxNode, tagOf } from "../jsx/jsx-parts.ts";
import { type Captures, capturesOf } from "./captures.ts";
import { trackUnawaited } from "./unawaited.ts";
import { Uses } from "./uses.ts";

/** A function that is handed to one of these is used up by it, so marking it would only cost time. Unmarked is always safe. */
const CONSUMERS = words(
  "map flatMap filter find findLast findIndex findLastIndex some every forEach reduce sort toSorted from replace " +
    "then catch finally setTimeout setInterval useEffect useMemo useState useReducer useAsync useChannel",
);

const MARK_CALL = `(globalThis.${MARK} ?? (v => v))(`;

/**
 * Marks each function of a file with its closure (see runtime/elements/closure.ts), and has it tell of the promises that it
 * leaves running. The functions' own text stays as it is. Returns the declarations that this needs, or undefined. The functions
 * that it moves go into `hoisted`, for the JSX pass to write what takes their place.
 */
export function markClosures(source: Source, output: MagicString, hoisted: Map<Node, Hoisted>): string | undefined {
  return new Marker(source, output, hoisted).run();
}

class Marker {
  private readonly source: Source;
  private readonly output: MagicString;
  private readonly scopes: Scopes;
  private readonly declarations: string[] = [];
  /** Edits that must be no part of a function's copy. */
  private readonly statements: (() => void)[] = [];
  private readonly hoisted: Map<Node, Hoisted>;
  private readonly moves: Node[] = [];
  /** They are components or hooks, and the pass that signs hooks wraps their bodies. */
  private readonly withHooks = new Set<Node>();
  private hasTracked = false;

  constructor(source: Source, output: MagicString, hoisted: Map<Node, Hoisted>) {
    this.hoisted = hoisted;
    this.source = source;
    this.output = output;
    this.scopes = source.scopes;
  }

  run(): string | undefined {
    this.visit(this.source.program, false);
    for (const add of this.statements) add();
    for (const { start, end } of this.moves) this.output.move(start, end, this.source.code.length);
    return this.declarations.length || this.hasTracked ? this.declarations.join("\n") : undefined;
  }

  /** Children come first, so that what is put around them nests. Returns whether the node calls a hook. */
  private visit(node: Node, inHandler: boolean): boolean {
    const parent = this.userOf(node);
    const isCandidate = isFunction(node) ? !!node.body && mayBeHandler(node, parent) : isBinding(node, parent);
    const isNested = (): boolean => parent.type === "JSXExpressionContainer" || !!this.scopes.around(node, isFunction);
    const mayRunInEvent = isFunction(node) ? isCandidate && isNested() : inHandler;
    let callsHook = isHookCall(node);
    for (const child of evaluatedChildren(node)) callsHook = this.visit(child, mayRunInEvent) || callsHook;
    this.hasTracked = trackUnawaited(node, inHandler, this.scopes, this.output) || this.hasTracked;
    if (callsHook && isFunction(node)) this.withHooks.add(node);
    if (node.type === "ObjectExpression") this.markProperties(node);
    else if (isCandidate && !callsHook && !this.isOwnProperty(parent)) this.mark(node, parent);
    return callsHook;
  }

  /** The node that takes a value, past any brackets and casts. */
  private userOf(node: Node): Node {
    return this.scopes.around(node, ({ type }) => !TRANSPARENT.test(type)) as Node;
  }

  private mark(node: Node, parent: Node): void {
    const { output, scopes } = this;
    const captures = capturesOf(node, scopes);
    if (!captures) return;
    const inJsx = parent.type === "JSXExpressionContainer" && captures.isReady;
    const attribute = scopes.parentOf(parent) as Node;
    const isProp = inJsx && attribute.type === "JSXAttribute" && scopes.parentOf(node) === parent;
    if (isProp && captures.isPortable && node.type === "ArrowFunctionExpression" && this.isPassedOn(attribute)) {
      this.hoist(node, captures);
      return;
    }
    const name = node.type === "FunctionDeclaration" ? node.id : parent.type === "VariableDeclarator" && parent.id;
    const binding = name ? scopes.bindingOf(name) : undefined;
    const statement = binding && (name === (node as { id?: Node }).id ? node : (scopes.parentOf(parent) as Node));
    const block = statement && binding.scope;
    const isInBlock = block && (block.type === "Program" || scopes.parentOf(statement) === block);
    // By a statement of its own where it has a name, since a function that is wrapped in a call loses that.
    if (binding && isInBlock && !binding.assignments.length && /^(?:Program|BlockStatement)$/.test(block.type)) {
      const call = `;${MARK_CALL}${binding.name}, () => ${this.closureText(node, captures)});`;
      const place = statement === node ? block.start + 1 : statement.end;
      if (block.type === "Program") this.declarations.push(call);
      else this.statements.push(() => output.appendLeft(place, call));
    } else if (node.type !== "FunctionDeclaration" && !("computed" in parent && parent.computed)) {
      const closure = `${inJsx ? "" : "() => "}${this.closureText(node, captures)}`;
      const key = JSON.stringify(nameGivenBy(parent));
      if (key)
        output
          .prependRight(node.start, `${MARK_CALL}{ [${key}]: `)
          .appendLeft(node.end, ` }, ${closure}, ${key})[${key}]`);
      else output.prependRight(node.start, MARK_CALL).appendLeft(node.end, `, ${closure})`);
    }
  }

  /** Of a tag's props that are functions, only its listeners are. */
  private isPassedOn(attribute: Node & { type: "JSXAttribute" }): boolean {
    const element = this.scopes.around(attribute, ({ type }) => type === "JSXElement") as JsxNode;
    const tag = tagOf(element, this.source);
    return !tag || nameOfProp(tag, this.source.text(attribute.name))?.[0] === LISTENER_PREFIX;
  }

  /** One that is sure to be the object's property of that name. */
  private isOwnProperty(property: Node): boolean {
    const object = this.scopes.parentOf(property);
    if (property.type !== "Property" || object?.type !== "ObjectExpression" || !isFunction(property.value))
      return false;
    return property.method || isFinal(object, (object.properties as Node[]).indexOf(property));
  }

  /** From outside the object, so that each function keeps its name, and a method stays one. */
  private markProperties(object: Node & { type: "ObjectExpression" }): void {
    for (const [index, property] of object.properties.entries()) {
      if (property.type !== "Property" || property.kind !== "init" || !isFunction(property.value)) continue;
      const isSure = isFinal(object, index);
      const captures = isSure && !this.withHooks.has(property.value) && capturesOf(property.value, this.scopes);
      if (!captures) continue;
      const { key, value } = property;
      const name = JSON.stringify(key.type === "Identifier" ? key.name : String((key as { value: unknown }).value));
      const copy = (): string => `({ ${this.output.slice(property.start, property.end)} })[${name}]`;
      const closure = this.closureText(value, captures, copy);
      this.output.prependRight(object.start, MARK_CALL).appendLeft(object.end, `, () => ${closure}, ${name})`);
    }
  }

  /**
   * Moves a function that is written as a prop to the top of the module. It can then be made from its closure when it is needed: in
   * a long list, the garbage collector's work on a function for each row costs more than the diff.
   */
  private hoist(node: Node, captures: Captures): void {
    const create = `_pagewireHandler${this.moves.push(node)}`;
    const [code, ...variables] = this.describe(node, captures, `${create}, isHoisted: true`);
    this.hoisted.set(node, { create, code, variables, captures: captures.variables.size });
    this.output
      .prependRight(node.start, `\n;function ${create}(${namesOf(captures.variables.keys())}) { return `)
      .appendLeft(node.end, "; }");
  }

  private closureText(node: Node, captures: Captures, copy = () => this.output.slice(node.start, node.end)): string {
    const hasCopy = captures.isPortable && captures.variables.size > 0;
    const create = hasCopy ? `(${namesOf(captures.variables.keys())}) => (${copy()})` : "undefined";
    return `[${this.describe(node, captures, create).join(", ")}]`;
  }

  /** Declares a function's code, and gives an expression for each item of its closure. */
  private describe(node: Node, captures: Captures, create: string): string[] {
    const { all, parametersFeed, inputs } = new Uses(node, captures, this.scopes);
    const facts = JSON.stringify({
      hash: hash(this.source.text(node).replace(/\s+/g, " ")) | 0,
      shape: hash(JSON.stringify(all.map(({ path }) => path))) | 0,
      captures: captures.variables.size,
      uses: all,
      inputs: inputs.all,
      parametersFeed,
      usesModule: captures.usesModule,
      usesThis: captures.usesThis,
    });
    const name = `_pagewireCode${this.declarations.length}`;
    // A function, because it is hoisted: a module in an import circle may render before its own top has run.
    this.declarations.push(
      `var ${name}_; function ${name}() { return ${name}_ ??= { ${facts.slice(1, -1)}, create: ${create} }; }`,
    );
    return [`${name}()`, ...namesOf(inputs.variables)];
  }
}

function namesOf(variables: Iterable<Binding | "this">): string[] {
  return Array.from(variables, (variable) => (variable === "this" ? variable : variable.name));
}

/** Whether no spread and no computed name can take the place of this property. */
function isFinal({ properties }: Node & { type: "ObjectExpression" }, index: number): boolean {
  return properties.slice(index).every((each) => each.type === "Property" && !each.computed);
}

/** The name that JavaScript gives to a function in this place. */
function nameGivenBy(parent: Node): string | undefined {
  const isAssignment = parent.type === "AssignmentExpression" || parent.type === "AssignmentPattern";
  const target = isAssignment
    ? parent.left
    : parent.type === "VariableDeclarator"
      ? parent.id
      : "key" in parent && parent.key;
  if (!target) return undefined;
  if (target.type === "PrivateIdentifier") return `#${target.name}`;
  return target.type === "Identifier" ? target.name : target.type === "Literal" ? String(target.value) : undefined;
}

function mayBeHandler(node: Node, parent: Node): boolean {
  if (parent.type === "MethodDefinition" || parent.type === "ExpressionStatement") return false;
  if ("callee" in parent && isInside(node, parent.callee)) return false;
  if (parent.type === "ExportDefaultDeclaration") return node.type === "FunctionDeclaration";
  return parent.type === "Property" ? parent.kind === "init" : !CONSUMERS.has(calleeName(parent));
}

/** `approve.bind(null, order.id)` is a closure too, if making it again calls nothing else. */
function isBinding(node: Node, parent: Node): boolean {
  if (node.type !== "CallExpression" || calleeName(node) !== "bind" || node.optional) return false;
  const isValue = /^(?:JSXExpressionContainer|VariableDeclarator|Property|ReturnStatement)$/.test(parent.type);
  const isPlain = (part: Node): boolean => /^(?:Identifier|Literal|ThisExpression)$/.test(rootOf(part).type);
  return isValue && [node.callee, ...node.arguments].every(isPlain);
}
