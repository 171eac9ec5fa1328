import { AS_CALLEE, AS_HOLDER, AS_NAME, AS_VALUE, IN_SETTER, namesRecord } from "../../runtime/reads.ts";
import { bindingsOf, childNodes, type FunctionNode, isFunction, type Node } from "./syntax.ts";

/** A variable from around a closure and the properties read from it, such as `data.invoice.id`. */
interface Path {
  /** Code that gives its value, and cannot fail for a missing object. */
  code: string;
  name: string;
  holder?: Path;
}

/** They leave the value as it is. */
const TRANSPARENT =
  /^(?:ParenthesizedExpression|ChainExpression|TS(?:As|NonNull|Satisfies)Expression|TSTypeAssertion)$/;
const ARITHMETIC = /^(?:[-+*/%]|\*\*)$/;
const ORDER = /^[<>]=?$/;
const CONTINUATION = /^(?:then|catch|finally)$/;
const EQUALITY = /^[!=]==?$/;

function bare(node: Node): Node {
  return TRANSPARENT.test(node.type) ? bare((node as { expression: Node }).expression) : node;
}

function isText(node: Node): boolean {
  if (node.type === "BinaryExpression") return isText(node.left) || isText(node.right);
  return node.type === "TemplateLiteral" || (node.type === "Literal" && typeof node.value === "string");
}

function lastName(node: Node): string {
  const inner = node.type === "MemberExpression" ? node.property : node;
  return inner.type === "Identifier" ? inner.name : "";
}

/** The children that run as code: no types, and no names of properties or labels. */
function evaluatedChildren(node: Node): Node[] {
  if (TRANSPARENT.test(node.type)) return [(node as { expression: Node }).expression];
  if (/^TS|^(?:Break|Continue)Statement$/.test(node.type)) return [];
  const { key, property, label, computed } = node as { key?: Node; property?: Node; label?: Node; computed?: boolean };
  const names: unknown[] = computed ? [] : [property, label];
  const children = childNodes(node).filter((child) => !names.includes(child));
  // In `{ id }` one node may be both the key and the value.
  if (key && !computed) children.splice(children.indexOf(key), 1);
  return children;
}

/**
 * What a closure reads of the variables in `outer`, as code for pairs of a use and a value. A value that it only counts
 * with or tests cannot say which record is meant, and is left out.
 */
export function readsOf(closure: FunctionNode, outer: ReadonlySet<string>, setters: ReadonlySet<string>): string[] {
  const reads = new Map<string, [use: number, code: string]>();
  const counted = new Set<string>();

  function pathOf(written: Node, visible: ReadonlySet<string>): Path | undefined {
    const node = bare(written);
    if (node.type === "Identifier") return visible.has(node.name) ? { code: node.name, name: node.name } : undefined;
    const holder = node.type === "MemberExpression" ? pathOf(node.object, visible) : undefined;
    if (node.type !== "MemberExpression" || !holder || node.property.type === "PrivateIdentifier") return undefined;
    if (!node.computed) {
      const name = lastName(node);
      return {
        code: `${holder.code}?.${name}`,
        name: name === "current" ? holder.name.replace(/Ref$/, "") : name,
        holder,
      };
    }
    const index = node.property.type === "Literal" ? node.property.raw : pathOf(node.property, visible)?.code;
    return index ? { code: `${holder.code}?.[${index}]`, name: "", holder } : undefined;
  }

  /** `around` is the nodes that it stands in, the nearest first. */
  function note(path: Path, node: Node, around: Node[]): void {
    const inSetter = around.some(
      (each) => each.type === "CallExpression" && each.callee.type === "Identifier" && setters.has(each.callee.name),
    )
      ? IN_SETTER
      : 0;
    const add = (use: number, { code }: Path): unknown =>
      reads.set(`${use + inSetter} ${code}`, [use + inSetter, code]);
    // A getter that gives a promise, such as an ORM's lazy relation, would run its query.
    const promise = around[0]?.type === "AwaitExpression" ? path : CONTINUATION.test(path.name) && path.holder;
    if (promise) {
      if (promise.holder) add(AS_HOLDER, promise.holder);
      return;
    }
    const use = useOf(path, node, around);
    if (use === AS_CALLEE && setters.has(path.code)) return;
    if (use === "counted") counted.add(path.code);
    else if (use !== "tested") add(use, path);
    if (path.holder && use !== "tested") add(use === AS_CALLEE ? AS_CALLEE : AS_HOLDER, path.holder);
  }

  function visit(node: Node, around: Node[], names: ReadonlySet<string>): void {
    const shadowed = bindingsOf(node, 0).filter(([name]) => names.has(name));
    const visible = shadowed.length
      ? new Set([...names].filter((name) => !shadowed.some(([own]) => own === name)))
      : names;
    const path = pathOf(node, visible);
    if (path) note(path, node, around);
    else for (const child of evaluatedChildren(node)) visit(child, [node, ...around], visible);
  }

  visit(closure, [], outer);
  return [...reads.values()]
    .filter(([use, code]) => use === AS_NAME || !counted.has(code))
    .map((read) => read.join(", "));
}

function useOf(path: Path, node: Node, [parent, ...further]: Node[]): number | "counted" | "tested" {
  const passedOn = namesRecord(path.name) ? AS_NAME : AS_VALUE;
  if (path.holder && (path.name === "length" || path.name === "size")) return "tested";
  if (!parent || isFunction(parent)) return passedOn;
  switch (parent.type) {
    case "CallExpression":
      return parent.callee === node ? AS_CALLEE : passedOn;
    case "UpdateExpression":
      return "counted";
    case "AssignmentExpression":
      if (parent.left !== node) return passedOn;
      return parent.operator === "=" ? "tested" : "counted";
    case "UnaryExpression":
      return parent.operator === "+" ? passedOn : "tested";
    case "IfStatement":
    case "ConditionalExpression":
    case "WhileStatement":
      return parent.test === node ? "tested" : passedOn;
    case "LogicalExpression":
      return parent.operator === "&&" && parent.left === node ? "tested" : useOf(path, parent, further);
    case "BinaryExpression": {
      if (ARITHMETIC.test(parent.operator)) return isText(parent) ? passedOn : "counted";
      if (ORDER.test(parent.operator)) return "tested";
      const other = bare(parent.left === node ? parent.right : parent.left);
      if (!EQUALITY.test(parent.operator)) return passedOn;
      // A record's condition, as in `invoice.status === "draft"`, decides what is done to it.
      if (path.holder && other.type === "Literal" && isText(other) && other.value) return AS_VALUE;
      if (other.type === "Literal" || lastName(other) === "undefined") return "tested";
      const use = useOf(path, parent, further);
      return use === AS_VALUE && namesRecord(lastName(other)) ? AS_NAME : use;
    }
    default:
      return passedOn;
  }
}
