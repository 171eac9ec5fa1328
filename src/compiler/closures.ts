import type MagicString from "magic-string";
import { ASK, TRACK } from "../../runtime/reads.ts";
import { words } from "../../runtime/words.ts";
import { readsOf } from "./reads.ts";
import type { Source } from "./source.ts";
import {
  bindingsOf,
  calleeName,
  childNodes,
  descendants,
  type FunctionNode,
  isFunction,
  isHookCall,
  type Node,
} from "./syntax.ts";

/** A function that is handed to one of these is used up by it, and cannot become a handler. */
const CONSUMERS = words(
  "map flatMap filter find findLast findIndex findLastIndex some every forEach reduce sort toSorted from replace " +
    "then catch finally setTimeout setInterval useEffect useMemo useState useReducer useAsync useChannel",
);

const CONTINUATIONS = words("then catch finally");

interface Scope {
  /** The variables of the functions around a node. */
  readonly locals: ReadonlySet<string>;
  readonly inFunction: boolean;
  /** The nearest function may run as part of an event. */
  readonly inClosure: boolean;
}

/**
 * Prepares every closure that may become a handler, or be called by one: it can be asked what it reads, and it tells of
 * the promises that it leaves running. runtime/reads.ts has the terms. Returns whether there was any.
 */
export function prepareClosures(source: Source, output: MagicString): boolean {
  const setters = new Set(descendants(source.program).flatMap(setterDeclaredBy));
  let found = false;

  function addQuestion(closure: FunctionNode, { locals }: Scope): void {
    const body = closure.body as Node;
    const answer = `globalThis.${ASK}()(${readsOf(closure, locals, setters).join(", ")})`;
    if (body.type === "BlockStatement") output.appendLeft(body.start + 1, `if (globalThis.${ASK}) return ${answer};`);
    else output.appendLeft(body.start, `globalThis.${ASK} ? ${answer} : `);
    found = true;
  }

  /** A call of the page's own async function, or a promise with a continuation, that nothing waits for. */
  function trackIfLeftRunning(call: Node, { locals }: Scope): void {
    if (call.type !== "CallExpression" || isHookCall(call) || setters.has(calleeName(call))) return;
    const name = calleeName(call);
    if (!(call.callee.type === "Identifier" ? locals : CONTINUATIONS).has(name)) return;
    output.prependRight(call.start, `void (globalThis.${TRACK} ?? Object)(`).appendLeft(call.end, ")");
  }

  function visit(node: Node, parent: Node, outer: Scope): void {
    let { locals, inFunction, inClosure } = outer;
    if (isFunction(node)) {
      inClosure = (inFunction || parent.type === "JSXExpressionContainer") && mayBeHandler(node, parent, setters);
      inFunction = true;
      if (inClosure) addQuestion(node, outer);
    } else if (inClosure && node.type === "ExpressionStatement") trackIfLeftRunning(node.expression, outer);
    else if (inClosure && node.type === "UnaryExpression" && node.operator === "void")
      trackIfLeftRunning(node.argument, outer);
    const declared = inFunction ? bindingsOf(node, 0).map(([name]) => name) : [];
    if (declared.length) locals = new Set([...locals, ...declared]);
    for (const child of childNodes(node)) visit(child, node, { locals, inFunction, inClosure });
  }

  visit(source.program, source.program, { locals: new Set(), inFunction: false, inClosure: false });
  return found;
}

/** The `setCount` of `const [count, setCount] = useState(0)`. */
function setterDeclaredBy(node: Node): string[] {
  if (node.type !== "VariableDeclarator" || node.id.type !== "ArrayPattern" || !node.init) return [];
  const setter = node.id.elements[1];
  return /^use(?:State|Reducer)$/.test(calleeName(node.init)) && setter?.type === "Identifier" ? [setter.name] : [];
}

function mayBeHandler(node: FunctionNode, parent: Node, setters: Set<string>): boolean {
  const { body } = node;
  if (!body || node.generator || body.type === "SequenceExpression" || body.type.startsWith("JSX")) return false;
  if (parent.type === "MethodDefinition" || (parent.type === "Property" && parent.kind !== "init")) return false;
  return !CONSUMERS.has(calleeName(parent)) && !setters.has(calleeName(parent)) && !descendants(body).some(isHookCall);
}
