import { describe, expect, test } from "vitest";
import { createElement as h } from "../../runtime/create/create-element.ts";
import { memo } from "../../runtime/elements/memo.ts";
import { Fragment } from "../../runtime/elements/node.ts";
import { unsafeHtml } from "../../runtime/elements/unsafe-html.ts";
import { createContext, useContext } from "../../runtime/hooks/context.ts";
import { useEffect } from "../../runtime/hooks/use-effect.ts";
import { useCallback, useId, useMemo, useRef } from "../../runtime/hooks/use-memo.ts";
import { useReducer, useState } from "../../runtime/hooks/use-state.ts";
import { renderToString } from "../../runtime/html/render-to-string.ts";
import { clientInHappyDom, createTree } from "./harness.ts";

const client = await clientInHappyDom();

/** Shows a node through the real client. `act` and `render` give the page's text afterwards. */
async function show(child) {
  const view = createTree();
  await client("load", view.firstHtml(child));
  async function act(action = () => {}) {
    await client("operations", view.change(action));
    return client("text");
  }
  return { ...view, act, render: (next) => act(() => view.tree.render(next)) };
}

describe("state", () => {
  test("updates are batched, updaters see the latest value, and an equal value renders nothing", async () => {
    const seen = { renders: 0, starts: 0, setters: new Set() };
    function Counter() {
      const [count, set] = useState(() => ++seen.starts);
      seen.renders++;
      seen.setters.add(set);
      return count;
    }
    const { act } = await show(h(Counter));
    const [set] = seen.setters;
    expect(await act(() => [set(5), set((count) => count * 2)])).toBe("10");
    expect(await act(() => set(10))).toBe("10");
    expect([seen.renders, seen.starts, seen.setters.size]).toEqual([2, 1, 1]);
  });

  test("a reducer starts from its initializer, and is the latest render's", async () => {
    let add;
    function Total({ factor }) {
      const [total, dispatch] = useReducer((sum, amount) => sum + amount * factor, "4", Number);
      add = dispatch;
      return total;
    }
    const { act, render } = await show(h(Total, { factor: 1 }));
    await render(h(Total, { factor: 10 }));
    expect(await act(() => add(2))).toBe("24");
  });

  test("it follows a key, and ends with it", async () => {
    let made = 0;
    const Item = ({ name }) => `${name}${useState(() => ++made)[0]}`;
    const items = (names) => [...names].map((name) => h(Item, { key: name, name }));
    const { render } = await show(items("ab"));
    expect([await render(items("ba")), await render(items("b")), await render(items("ab"))]).toEqual([
      "b2a1",
      "b2",
      "a3b2",
    ]);
    expect(await render(h(Item, { key: "x", name: "x" }))).toBe("x4");
    expect(await render(h(Item, { key: "y", name: "x" }))).toBe("x5");
  });

  test("state set during a render settles before effects see it", async () => {
    const effects = [];
    function Derived({ value }) {
      const [previous, setPrevious] = useState(value);
      if (previous !== value) setPrevious(value);
      useEffect(() => void effects.push(previous));
      return previous;
    }
    const { render } = await show(h(Derived, { value: 1 }));
    expect([await render(h(Derived, { value: 2 })), effects]).toEqual(["2", [2]]);
  });

  test("misuse is an error that names the component", async () => {
    const Moody = ({ more }) => (more ? useState(1)[0] : null);
    const Restless = () => useState(0)[1]((count) => count + 1);
    await expect((await show(h(Moody))).render(h(Moody, { more: true }))).rejects.toThrow("<Moody> called more hooks");
    await expect(show(h(Restless))).rejects.toThrow("<Restless> is in a render loop");
    expect(useState).toThrow("useState can be called only while a component renders");
  });
});

test("effects run once live, children first, with every clean-up before any new effect", async () => {
  const log = [];
  function Logger({ name, value, children }) {
    useEffect(() => {
      log.push(`+${name}${value}`);
      return () => log.push(`-${name}${value}`);
    }, [name, value]);
    return children;
  }
  const page = (value) => h(Logger, { name: "outer", value }, h(Logger, { name: "inner", value }));
  const { act, render } = await show(page(1));
  expect(log).toEqual([]);
  await act();
  await render(page(1));
  await render(page(2));
  await render(null);
  expect(log.join(" ")).toBe("+inner1 +outer1 -inner1 -outer1 +inner2 +outer2 -outer2 -inner2");
});

test("useMemo, useCallback, useRef and useId keep their values until a dependency changes", async () => {
  const seen = [];
  function Keeper({ value }) {
    seen.push([useMemo(() => ({ value }), [value]), useCallback(() => value, [value]), useRef(0), useId()]);
    return null;
  }
  const { render } = await show(h(Keeper, { value: Number.NaN }));
  await render(h(Keeper, { value: Number.NaN }));
  await render([1, 2].map(() => h(Keeper, { value: 1 })));
  await render([1, 2].map(() => h(Keeper, { value: 2 })));
  const same = (a, b) => seen[a].map((value, index) => value === seen[b][index]);
  expect(same(0, 1)).toEqual([true, true, true, true]);
  expect(same(2, 3)).toEqual([false, false, false, false]);
  expect(same(2, 4)).toEqual([false, false, true, true]);
});

describe("context and memo", () => {
  const Theme = createContext("default");
  const Reader = () => `${useContext(Theme)};`;

  test("the nearest provider counts, even if its value is undefined", () => {
    const inner = [h(Reader), h(Theme.Provider, { value: undefined }, h(Reader))];
    expect(renderToString([h(Reader), h(Theme, { value: "a" }, inner)])).toBe("default;a;undefined;");
  });

  test("a new value passes a memo without rendering it, also into inert markup", async () => {
    let renders = 0;
    const Wall = memo(() => ++renders && [h(Reader), h("noscript", null, h(Reader))]);
    const page = (value) => h(Theme, { value }, h(Wall));
    const { render } = await show(page("a"));
    expect([await render(page("b")), renders]).toEqual(["b;b;", 1]);
  });

  test("memo renders for changed props, by its own comparison if it has one", async () => {
    let renders = 0;
    const Plain = memo(() => ++renders);
    const { render } = await show(h(Plain, { a: 1 }));
    const texts = [];
    for (const props of [{ a: 1 }, { a: 2 }, { a: 2, b: 1 }, { a: 2 }]) texts.push(await render(h(Plain, props)));
    expect(texts).toEqual(["1", "2", "3", "4"]);
    const ById = memo(
      ({ label }) => label,
      (a, b) => a.id === b.id,
    );
    await render(h(ById, { id: 1, label: "old" }));
    expect(await render(h(ById, { id: 1, label: "new" }))).toBe("old");
  });

  test("a component's own state renders neither its parent nor the children that it was given", async () => {
    const log = [];
    let set;
    const Child = () => void log.push("child");
    function Middle({ children }) {
      [, set] = useState(0);
      log.push("middle");
      return children;
    }
    const { act } = await show(h(() => log.push("parent") && h(Middle, null, h(Child))));
    await act(() => set(1));
    expect(log).toEqual(["parent", "middle", "child", "middle"]);
  });
});

test("children given as an iterator outlast a render of the component that holds them", async () => {
  let set;
  function Box({ children }) {
    const [count, setCount] = useState(0);
    set = setCount;
    return h("p", null, count, children);
  }
  const { act } = await show(h(Box, null, new Set(["a", "b"]).values()));
  expect(await act(() => set(1))).toBe("1ab");
});

describe("renderToString", () => {
  test.each([
    [h("p", { className: "a", onClick() {} }, "<&>", 0, null, false, 1n), '<p class="a">&lt;&amp;&gt;01</p>'],
    [h(Fragment, null, h("br"), unsafeHtml("<hr>"), new Set(["a"])), "<br><hr>a"],
    [h("label", { htmlFor: "x", hidden: false, "aria-busy": false }), '<label for="x" aria-busy="false"></label>'],
    [h("input", { disabled: true, required: 0, value: '"' }), '<input disabled="" value="&quot;">'],
    [
      h("i", { style: { marginTop: 4, opacity: 0.5, "--gap": 2 } }),
      '<i style="margin-top:4px;opacity:0.5;--gap:2"></i>',
    ],
    [h("i", { style: { WebkitLineClamp: 2 } }), '<i style="-webkit-line-clamp:2"></i>'],
    [h("i", { style: { color: "red;top:0", left: 0 } }), '<i style="left:0"></i>'],
    [h("textarea", { defaultValue: "\n<" }), "<textarea>\n\n&lt;</textarea>"],
    [h("svg", { viewBox: "0 0 1 1", strokeWidth: 2 }), '<svg viewBox="0 0 1 1" stroke-width="2"></svg>'],
    [h("a", { href: " Java\nScript:x" }), '<a href="about:blank#blocked"></a>'],
  ])("writes plain HTML %#", (node, html) => {
    expect(renderToString(node)).toBe(html);
  });

  test("runs hooks but no effects, also inside a render", () => {
    function Inner() {
      useEffect(() => expect.unreachable());
      return useState("inner")[0];
    }
    const Outer = () => [useState("a")[0], renderToString(h(Inner)), useState("b")[0]];
    expect(renderToString(h(Outer))).toBe("ainnerb");
  });

  test.each([
    [() => h("p", null, { a: 1 }), "An object with the keys {a} is not a valid child"],
    [() => h(async () => "late"), "components cannot be async"],
    [() => h(undefined), "Check its import"],
    [() => h("a b"), '"a b" is not a tag name'],
    [() => h("br", null, "x"), "<br> cannot have children"],
  ])("says what cannot be rendered %#", (make, message) => {
    expect(() => renderToString(make())).toThrow(message);
  });
});
