import { memo } from "../../runtime/elements/memo.ts";
import { unsafeHtml } from "../../runtime/elements/unsafe-html.ts";
import { useState } from "../../runtime/hooks/use-state.ts";
import { Fragment, jsx } from "../../runtime/jsx-runtime.ts";
import { evaluate } from "./harness.ts";

const TEXTS = ["", "a", "b c", " ", "<i>&amp;", "é😀", "-->", 0, 7, -1.5, 2 ** 40, null, undefined, true, false];
const VALUES = ["", "x", "y z", `"'<>`, 0, 3, null, undefined, true, false];
const MARKUP = ["", "raw", "<b>bold</b>", "<i>one</i> <i>two</i>"];
const KEYS = [undefined, 0, 1, 2, 3, 4, 5, -1, 2 ** 32, "a", "b", "1"];
const PROPS = [
  'id="fixed"',
  "title={v[0]}",
  "class={v[1]}",
  "data-x={v[2]}",
  "hidden={v[0]}",
  "style={{ order: v[1] === 3 ? 1 : undefined }}",
  "onClick={() => {}}",
  "onKeyDown={v[2] ? () => {} : undefined}",
  "{...(v[0] ? { lang: v[1] } : { dir: v[2] })}",
];

/** Seeded makers of JSX source, of descriptions of trees, and of edits to those. */
export function randomness(seed) {
  let state = seed;
  function below(limit) {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * limit);
  }
  const pick = (items) => items[below(items.length)];
  const some = (most, make) => Array.from({ length: below(most + 1) }, make);

  function shape(depth = 2, key = " key={key}") {
    let slot = 0;
    const props = PROPS.filter(() => below(5) === 0).join(" ");
    const child = () =>
      pick([
        () => `{c[${slot++ % 2}]}`,
        () => `{c[${slot++ % 2}]}`,
        () => pick(["text", " ", "&lt;", "<br />", '{"x"}', "<>{c[0]}!</>"]),
        () => (depth ? shape(depth - 1, below(6) ? "" : " key={v[0] ? 1 : 2}") : "leaf"),
      ])();
    const tag = pick(["div", "span", "section", "x-box"]);
    return `<${tag}${key} ${props}>${some(3, child).join("")}</${tag}>`;
  }

  function node(depth) {
    const kind = pick(depth > 0 ? ["text", "element", "element", "list", "list", "component", "markup"] : ["text"]);
    const base = { kind, key: pick(KEYS), choice: below(1000), children: [] };
    if (kind === "element") return { ...base, children: [node(depth - 2), node(depth - 1)] };
    if (kind === "list") return { ...base, children: some(6, () => item(depth - 1)) };
    return kind === "component" ? { ...base, children: some(2, () => node(depth - 1)) } : base;
  }

  function item(depth) {
    return below(3) ? { ...node(0), kind: "element", children: [node(depth - 1), node(0)] } : node(depth);
  }

  function edit(old, depth) {
    if (below(14) === 0) return node(depth);
    if (below(5) === 0) return old;
    const children = old.children.map((child) => edit(child, depth - 1));
    for (let edits = old.kind === "list" ? below(4) : 0; edits--; ) {
      const taken = below(3) ? children.splice(below(children.length), 1) : [item(depth - 1)];
      if (below(4)) children.splice(below(children.length + 1), 0, ...taken);
    }
    // The choice's remainder picks the shape, which mostly stays while the values change.
    const choice = below(3) ? old.choice : (old.choice % SHAPES) + SHAPES * below(1000);
    return { ...old, children, choice };
  }

  return { below, shape, node, edit };
}

const SHAPES = 24;

/** The same random JSX expressions, compiled and not. */
export async function randomShapes(seed) {
  const { shape } = randomness(seed);
  const source = `const result = [${Array.from({ length: SHAPES }, () => `(key, v, c) => ${shape()}`).join(",\n")}];`;
  return { compiled: await evaluate(source, true), uncompiled: await evaluate(source, false) };
}

/** Turns descriptions into nodes. `toggle` changes the state of every stateful component, without its parent. */
export function builder(shapes, flavour, flipped = false) {
  const setters = new Set();
  let current = flipped;
  function Stateful({ children }) {
    const [on, setOn] = useState(current);
    setters.add(setOn);
    return on ? children.toReversed() : children[0];
  }
  const Through = ({ children }) => children;
  const components = [() => null, () => "text", Through, memo(Through), Fragment, Stateful];
  const built = new WeakMap();

  function make({ kind, key, choice, children }) {
    if (kind === "text") return TEXTS[choice % TEXTS.length];
    if (kind === "markup") return unsafeHtml(MARKUP[choice % MARKUP.length]);
    if (kind === "list") return choice % 5 ? children.map(build) : children.map(build).values();
    if (kind === "component")
      return jsx(components[choice % components.length], { children: children.map(build) }, key);
    const values = [7, 11, 13].map((step) => VALUES[Math.floor(choice / step) % VALUES.length]);
    const own = flavour === "mixed" ? (choice % 48 < 24 ? "compiled" : "uncompiled") : flavour;
    return shapes[own][choice % SHAPES](key, values, children.map(build));
  }

  /** An unedited description gives the very same node, as `children` passed on does. */
  function build(description) {
    if (!built.has(description)) built.set(description, make(description));
    return built.get(description);
  }

  function toggle() {
    current = !current;
    for (const set of setters) set(current);
    return current;
  }

  return { build, toggle };
}
