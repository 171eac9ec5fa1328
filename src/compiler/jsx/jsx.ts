import type MagicString from "magic-string";
import { Visitor } from "vite";
import { isOrdinary } from "../../../runtime/create/spread.ts";
import type { Source, Span } from "../ast/source.ts";
import { isIndexKey } from "./index-keys.ts";
import { type JsxNode, jsxChildren, type Prop, propsOf, tagOf, type Value } from "./jsx-parts.ts";
import { type Split, splitElement } from "./templates.ts";

/** Generated text, or a piece of the source that stays where it is, so that the source map stays exact. */
type Piece = string | Span;

export const RUNTIME = "_pagewire";
export const DEV_RUNTIME = "_pagewireDev";

/** Rewrites all JSX of a file. Returns the declarations of its templates, or undefined if it has no JSX. */
export function compileJsx(source: Source, output: MagicString, dev: boolean): string | undefined {
  const templates = new Map<string, string>();
  const absorbed = new Set<JsxNode>();
  let found = false;

  /** The name of a function that gives the result of this call, which is made once. */
  function constant(call: string): string {
    const name = templates.get(call) ?? `${RUNTIME}Template${templates.size}`;
    templates.set(call, name);
    return name;
  }

  function templateCode({ tree, values, key }: Split): Piece[] {
    const name = constant(`_template(${JSON.stringify(tree)})`);
    const holes = values.map((value): Piece[] =>
      "spread" in value ? [`${RUNTIME}._fixed([`, ...pieces(value), "])"] : pieces(value),
    );
    // Values keep their order in the source, wherever among them the key is written.
    if (key && "code" in key) {
      const after = values.findIndex((value) => "code" in value && value.code.start > key.code.start);
      const before = holes.slice(0, after < 0 ? values.length : after);
      if (values.slice(0, before.length).every((value) => "constant" in value)) {
        return [`${RUNTIME}._keyed(`, ...pieces(key), `, ${name}(), [`, ...joined(holes), "])"];
      }
      const rest = holes.slice(before.length);
      const head = [`${RUNTIME}._node(${name}(), [`, ...joined(before), "], ", ...pieces(key)];
      return [...head, ...(rest.length ? [", [", ...joined(rest), "]"] : []), ")"];
    }
    return [`${RUNTIME}._node(${name}(), [`, ...joined(holes), "]", ...(key ? [", ", ...pieces(key)] : []), ")"];
  }

  function rewrite(node: JsxNode): void {
    found = true;
    if (absorbed.has(node)) return;
    const split = splitElement(node, source);
    for (const child of split?.absorbed ?? []) absorbed.add(child);
    let code = split ? templateCode(split) : callCode(node, source, constant);
    const key = propsOf(node).find(({ name }) => name === "key")?.value;
    if (key && "code" in key && isIndexKey(key.code, source.scopes)) code = [`${RUNTIME}._byPlace(`, ...code, ")"];
    const place = JSON.stringify(`${source.name}:${source.position(node.start).line}`);
    replace(node, dev ? [`${DEV_RUNTIME}._located(`, ...code, `, ${place})`] : code, output);
  }

  new Visitor({ JSXElement: rewrite, JSXFragment: rewrite }).visit(source.program);
  if (!found) return undefined;
  // Functions, because they are hoisted: a module in an import circle may render before its own top has run.
  return Array.from(
    templates,
    ([call, name]) => `var ${name}_; function ${name}() { return ${name}_ ??= ${RUNTIME}.${call}; }`,
  ).join("\n");
}

function entryOf({ name, value }: Prop): Piece[] {
  // Written plainly, that name would set the prototype.
  return name === undefined
    ? pieces(value)
    : [name === "__proto__" ? '["__proto__"]: ' : `${JSON.stringify(name)}: `, ...pieces(value)];
}

function childrenEntry(node: JsxNode): Piece[][] {
  const children = jsxChildren(node);
  const several = children.length > 1 || children.some((child) => "spread" in child);
  if (several) return [[`children: ${RUNTIME}._fixed([`, ...joined(children.map(pieces)), "])"]];
  return children.map((child) => ["children: ", ...pieces(child)]);
}

function objectOf(entries: Piece[][]): Piece[] {
  return ["{", ...joined(entries), "}"];
}

/** An element's props as an object for each run of its own, and each spread as it is. */
function spreadParts(node: JsxNode): Piece[][] {
  const parts: Piece[][] = [];
  let own: Piece[][] = [];
  for (const prop of propsOf(node)) {
    if (prop.name !== undefined || !("code" in prop.value)) own.push(entryOf(prop));
    else {
      parts.push(...(own.length ? [objectOf(own)] : []), ["(", prop.value.code, ")"]);
      own = [];
    }
  }
  own.push(...childrenEntry(node));
  return own.length ? [...parts, objectOf(own)] : parts;
}

function callCode(node: JsxNode, source: Source, constant: (call: string) => string): Piece[] {
  const tag = tagOf(node, source);
  if (tag && isOrdinary(tag)) {
    return [`${RUNTIME}._spread(${constant(`_tag(${JSON.stringify(tag)})`)}(), [`, ...joined(spreadParts(node)), "])"];
  }
  const type =
    node.type === "JSXFragment" ? `${RUNTIME}.Fragment` : tag ? JSON.stringify(tag) : node.openingElement.name;
  const props = propsOf(node);
  // A key that comes first is passed apart. Any other stays among the props, where `jsx` finds it.
  const hasKeyApart = props.every(({ name }, index) => name !== undefined && (name !== "key" || index === 0));
  const key = hasKeyApart && props[0]?.name === "key" ? props[0] : undefined;
  const object = objectOf([...props.filter((prop) => prop !== key).map(entryOf), ...childrenEntry(node)]);
  if (!hasKeyApart) return [`${RUNTIME}.jsx(`, type, ", ", ...object, ")"];
  return [`${RUNTIME}._call(`, type, ", ", ...(key ? pieces(key.value) : ["void 0"]), ", ", ...object, ")"];
}

function pieces(value: Value): Piece[] {
  if ("constant" in value) return [JSON.stringify(value.constant)];
  return [value.spread ? "...(" : "(", value.code, ")"];
}

function joined(items: Piece[][]): Piece[] {
  return items.flatMap((item, index) => (index ? [", ", ...item] : item));
}

/** Overwrites the gaps between the kept spans, which are in source order. */
function replace(node: Span, code: Piece[], output: MagicString): void {
  let from = node.start;
  let text = "";
  for (const piece of [...code, { start: node.end, end: node.end }]) {
    if (typeof piece === "string") {
      text += piece;
      continue;
    }
    // Two children may touch, as in `<A/><B/>`.
    if (from < piece.start) output.update(from, piece.start, text);
    else output.appendLeft(from, text);
    from = piece.end;
    text = "";
  }
}
