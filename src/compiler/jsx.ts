import type MagicString from "magic-string";
import { Visitor } from "vite";
import { capturesOf } from "./captures.ts";
import { isIndexKey } from "./index-keys.ts";
import { type JsxNode, jsxChildren, propsOf, tagOf, type Value } from "./jsx-parts.ts";
import type { Source, Span } from "./source.ts";
import { type Split, splitElement } from "./templates.ts";

/** Generated text, or a piece of the source that stays where it is, so that the source map stays exact. */
type Piece = string | Span;

export const RUNTIME = "_pagewire";
export const DEV_RUNTIME = "_pagewireDev";

/** Rewrites all JSX of a file. Returns the declarations of its templates, or undefined if it has no JSX. */
export function compileJsx(source: Source, output: MagicString, dev: boolean): string | undefined {
  const templates = new Map<string, string>();
  const absorbed = new Set<JsxNode>();
  const lifted = new Map<Span, [name: string, pattern: string]>();
  let found = false;

  /**
   * Moves a row's handlers to the top of the module, and returns what they read, which goes after the row's values. A
   * render then makes no closures for the row, and the mounted row keeps nothing new unless something has changed: in a
   * long list, the garbage collector's work on those closures costs more than the diff.
   */
  function lift({ key, handlers }: Split, node: JsxNode, holeCount: number): string[] | undefined {
    const captures = key && handlers.length ? capturesOf(handlers, node.start, source) : undefined;
    if (!captures) return undefined;
    const pattern = captures.map((name, index) => `${holeCount + index}: ${name}`).join(", ");
    for (const handler of handlers) lifted.set(handler, [`${RUNTIME}Handler${lifted.size}`, pattern]);
    // Values beyond the holes are what tells the runtime, so there is always one.
    return captures.length ? captures : ["0"];
  }

  function templateCode(split: Split, node: JsxNode): Piece[] {
    const { tree, values, key } = split;
    const json = JSON.stringify(tree);
    const name = templates.get(json) ?? `${RUNTIME}Template${templates.size}`;
    templates.set(json, name);
    const captures = lift(split, node, values.length) ?? [];
    const holes = values.map((value): Piece[] => {
      if ("code" in value && lifted.has(value.code)) return [lifted.get(value.code)?.[0] as string, value.code];
      return "spread" in value ? [`${RUNTIME}._fixed([`, ...pieces(value), "])"] : pieces(value);
    });
    holes.push(...captures.map((capture) => [capture]));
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
    let code = split ? templateCode(split, node) : callCode(node, source);
    const key = propsOf(node).find(({ name }) => name === "key")?.value;
    if (key && "code" in key && isIndexKey(key.code, source)) code = [`${RUNTIME}._byPlace(`, ...code, ")"];
    const place = JSON.stringify(`${source.name}:${source.position(node.start).line}`);
    replace(node, dev ? [`${DEV_RUNTIME}._located(`, ...code, `, ${place})`] : code, output);
  }

  new Visitor({ JSXElement: rewrite, JSXFragment: rewrite }).visit(source.program);
  if (!found) return undefined;
  for (const [{ start, end }, [name, pattern]] of lifted) {
    output.prependRight(start, `\n;function ${name}({ ${pattern} }) { return `).appendLeft(end, "; }");
    output.move(start, end, source.code.length);
  }
  // Functions, because they are hoisted: a module in an import circle may render before its own top has run.
  return Array.from(
    templates,
    ([json, name]) => `var ${name}_; function ${name}() { return ${name}_ ??= ${RUNTIME}._template(${json}); }`,
  ).join("\n");
}

function callCode(node: JsxNode, source: Source): Piece[] {
  const tag = tagOf(node, source);
  const type =
    node.type === "JSXFragment" ? `${RUNTIME}.Fragment` : tag ? JSON.stringify(tag) : node.openingElement.name;
  const props = propsOf(node);
  // A key that comes first is passed apart. Any other stays among the props, where `jsx` finds it.
  const key = props[0]?.name === "key" && !props.some((prop) => prop.name === undefined) ? props[0] : undefined;
  const entries = props
    .filter((prop) => prop !== key)
    .map(({ name, value }) => (name === undefined ? pieces(value) : [`${JSON.stringify(name)}: `, ...pieces(value)]));
  const children = jsxChildren(node);
  const several = children.length > 1 || children.some((child) => "spread" in child);
  if (several) entries.push(["children: [", ...joined(children.map(pieces)), "]"]);
  else if (children.length) entries.push(["children: ", ...pieces(children[0])]);
  const object = ["{", ...joined(entries), "}"];
  const call = `${RUNTIME}.${several ? "jsxs" : "jsx"}`;
  if (!key) return [`${call}(`, type, ", ", ...object, ")"];
  return [`${RUNTIME}._keyedCall(${call}, `, type, ", ", ...pieces(key.value), ", ", ...object, ")"];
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
