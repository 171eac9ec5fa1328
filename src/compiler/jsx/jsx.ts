import type MagicString from "magic-string";
import { Visitor } from "vite";
import { isOrdinary } from "../../../runtime/create/spread.ts";
import type { Source } from "../ast/source.ts";
import type { Node } from "../ast/syntax.ts";
import { deferredCall } from "./deferred.ts";
import { bareClosure, type Hoisted, markedFunction } from "./hoisted.ts";
import { isIndexKey } from "./index-keys.ts";
import { type JsxNode, jsxChildren, type Prop, propsOf, tagOf, type Value } from "./jsx-parts.ts";
import { DEV_RUNTIME, entryName, joined, type Piece, RUNTIME, replace } from "./pieces.ts";
import { type Split, splitElement } from "./templates.ts";

export interface JsxOptions {
  /** Remember where each node was written, for warnings. */
  dev: boolean;
  /** The app has `memo: true`. */
  memo?: boolean;
}

/** Rewrites all JSX of a file. */
export class JsxCompiler {
  private readonly source: Source;
  private readonly options: JsxOptions;
  private readonly hoisted: Map<Node, Hoisted>;
  /** The name of each value that is made once, by its expression. */
  private readonly constants = new Map<string, string>();
  private readonly absorbed = new Set<JsxNode>();

  constructor(source: Source, options: JsxOptions, hoisted: Map<Node, Hoisted>) {
    this.source = source;
    this.options = options;
    this.hoisted = hoisted;
  }

  /** Returns the declarations of the file's templates, or undefined if it has no JSX. */
  run(output: MagicString): string | undefined {
    let found = false;
    const rewrite = (node: JsxNode): void => {
      found = true;
      if (!this.absorbed.has(node)) replace(node, this.nodeCode(node), output);
    };
    new Visitor({ JSXElement: rewrite, JSXFragment: rewrite }).visit(this.source.program);
    if (!found) return undefined;
    // Functions, because they are hoisted: a module in an import circle may render before its own top has run.
    const declare = ([value, name]: string[]): string =>
      `var ${name}_; function ${name}() { return ${name}_ ??= ${value}; }`;
    return Array.from(this.constants, declare).join("\n");
  }

  private constant(value: string): string {
    const name = this.constants.get(value) ?? `${RUNTIME}Template${this.constants.size}`;
    this.constants.set(value, name);
    return `${name}()`;
  }

  private nodeCode(node: JsxNode): Piece[] {
    const { source } = this;
    const split = splitElement(node, source);
    for (const child of split?.absorbed ?? []) this.absorbed.add(child);
    let code = split ? this.templateCode(split) : this.callCode(node);
    const key = propsOf(node).find(({ name }) => name === "key")?.value;
    if (key && "code" in key && isIndexKey(key.code, source.scopes)) code = [`${RUNTIME}._byPlace(`, ...code, ")"];
    const place = JSON.stringify(`${source.name}:${source.position(node.start).line}`);
    return this.options.dev ? [`${DEV_RUNTIME}._located(`, ...code, `, ${place})`] : code;
  }

  private templateCode({ tree, values, handlers, key }: Split): Piece[] {
    const template = this.constant(`${RUNTIME}._template(${JSON.stringify(tree)})`);
    const holes = values.map((value): Piece[] => {
      if ("spread" in value) return [`${RUNTIME}._fixed([`, ...this.pieces(value), "])"];
      return this.pieces(value, handlers.has(value) ? bareClosure : markedFunction);
    });
    // Values keep their order in the source, wherever among them the key is written.
    if (key && "code" in key) {
      const after = values.findIndex((value) => "code" in value && value.code.start > key.code.start);
      const before = holes.slice(0, after < 0 ? values.length : after);
      if (values.slice(0, before.length).every((value) => "constant" in value)) {
        return [`${RUNTIME}._keyed(`, ...this.pieces(key), `, ${template}, [`, ...joined(holes), "])"];
      }
      const rest = holes.slice(before.length);
      const head = [`${RUNTIME}._node(${template}, [`, ...joined(before), "], ", ...this.pieces(key)];
      return [...head, ...(rest.length ? [", [", ...joined(rest), "]"] : []), ")"];
    }
    return [`${RUNTIME}._node(${template}, [`, ...joined(holes), "]", ...(key ? [", ", ...this.pieces(key)] : []), ")"];
  }

  private callCode(node: JsxNode): Piece[] {
    const tag = tagOf(node, this.source);
    if (tag && isOrdinary(tag)) {
      const known = this.constant(`${RUNTIME}._tag(${JSON.stringify(tag)})`);
      return [`${RUNTIME}._spread(${known}, [`, ...joined(this.spreadParts(node)), "])"];
    }
    const type =
      node.type === "JSXFragment" ? `${RUNTIME}.Fragment` : tag ? JSON.stringify(tag) : node.openingElement.name;
    const deferred = this.options.memo && !tag && deferredCall(node, this.hoisted);
    if (deferred)
      return [`${RUNTIME}._deferred(`, type, `, [${this.constant(deferred.site)}`, ...deferred.inputs, "])"];
    const props = propsOf(node);
    // A key that comes first is passed apart. Any other stays among the props, where `jsx` finds it.
    const hasKeyApart = props.every(({ name }, index) => name !== undefined && (name !== "key" || index === 0));
    const key = hasKeyApart && props[0]?.name === "key" ? props[0] : undefined;
    const entries = props.filter((prop) => prop !== key).map((prop) => this.entryOf(prop));
    const object = objectOf([...entries, ...this.childrenEntry(node)]);
    if (!hasKeyApart) return [`${RUNTIME}.jsx(`, type, ", ", ...object, ")"];
    return [`${RUNTIME}._call(`, type, ", ", ...(key ? this.pieces(key.value) : ["void 0"]), ", ", ...object, ")"];
  }

  private entryOf({ name, value }: Prop): Piece[] {
    return name === undefined ? this.pieces(value) : [entryName(name), ...this.pieces(value)];
  }

  private childrenEntry(node: JsxNode): Piece[][] {
    const children = jsxChildren(node);
    const each = children.map((child) => this.pieces(child));
    const several = children.length > 1 || children.some((child) => "spread" in child);
    return several
      ? [[`children: ${RUNTIME}._fixed([`, ...joined(each), "])"]]
      : each.map((child) => ["children: ", ...child]);
  }

  /** An element's props as an object for each run of its own, and each spread as it is. */
  private spreadParts(node: JsxNode): Piece[][] {
    const parts: Piece[][] = [];
    let own: Piece[][] = [];
    for (const prop of propsOf(node)) {
      if (prop.name !== undefined || !("code" in prop.value)) own.push(this.entryOf(prop));
      else {
        parts.push(...(own.length ? [objectOf(own)] : []), ["(", prop.value.code, ")"]);
        own = [];
      }
    }
    own.push(...this.childrenEntry(node));
    return own.length ? [...parts, objectOf(own)] : parts;
  }

  /** The span of a hoisted function is kept too, although its text is elsewhere by now. */
  private pieces(value: Value, inPlaceOf: (hoisted: Hoisted) => string = markedFunction): Piece[] {
    if ("constant" in value) return [JSON.stringify(value.constant)];
    const hoisted = this.hoisted.get(value.code);
    return hoisted ? [inPlaceOf(hoisted), value.code] : [value.spread ? "...(" : "(", value.code, ")"];
  }
}

function objectOf(entries: Piece[][]): Piece[] {
  return ["{", ...joined(entries), "}"];
}
