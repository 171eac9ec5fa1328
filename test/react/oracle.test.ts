import fc from "fast-check";
import { Window } from "happy-dom";
import * as React from "react";
import { renderToStaticMarkup } from "react-dom/server";
import { beforeAll, expect, test } from "vitest";
import { createElement } from "../../runtime/create/create-element.ts";
import { memo } from "../../runtime/elements/memo.ts";
import { Fragment } from "../../runtime/elements/node.ts";
import { createContext, useContext } from "../../runtime/hooks/context.ts";
import { useEffect } from "../../runtime/hooks/use-effect.ts";
import { useState } from "../../runtime/hooks/use-state.ts";
import { useSyncExternalStore } from "../../runtime/hooks/use-store.ts";
import { renderToString } from "../../runtime/html/render-to-string.ts";
import { clientInHappyDom, createTree, evaluate } from "../runtime/harness.ts";

const pagewire = {
  createElement,
  Fragment,
  memo,
  createContext,
  useContext,
  useEffect,
  useState,
  useSyncExternalStore,
};
const window = new Window();
let createRoot: typeof import("react-dom/client").createRoot;
let client: Awaited<ReturnType<typeof clientInHappyDom>>;
let compiledTags: Record<string, (...children: unknown[]) => unknown>;

beforeAll(async () => {
  Object.defineProperty(globalThis, "navigator", { value: window.navigator, configurable: true });
  Object.assign(globalThis, { window, document: window.document, IS_REACT_ACT_ENVIRONMENT: true });
  ({ createRoot } = await import("react-dom/client"));
  client = await clientInHappyDom();
  compiledTags = await evaluate(
    "const result = { one: (a) => <p>{a}</p>, three: (a, b, c) => <div>{a}{b}{c}</div> };",
    true,
  );
  // React warns of the keys that these trees leave out.
  console.error = () => {};
});

/** The same components for either library. Each instance has a number, by which lost state shows. */
function world(library, tags) {
  const { createElement: h, useEffect, useState } = library;
  const Theme = library.createContext("none");
  const store = { value: 0, listeners: new Set() };
  const subscribe = (listener) => {
    store.listeners.add(listener);
    return () => store.listeners.delete(listener);
  };
  const effects = [];
  const setters = new Map();
  let step = 0;

  function useInstance(name, path) {
    const [born] = useState(`${name}${step}@${path}`);
    const [count, setCount] = useState(0);
    useEffect(() => {
      setters.set(born, setCount);
      return () => setters.delete(born);
    }, []);
    useEffect(() => void effects.push(`${born}:${count}`), [count]);
    return `(${born}:${count})`;
  }
  const components = {
    Leaf: ({ path }) => useInstance("leaf", path),
    Card: ({ path, children }) => h("section", null, h("b", null, useInstance("card", path)), h("i", null, children)),
    Through: ({ path, children }) => useInstance("through", path) && children,
    Memo: library.memo(({ path }) => useInstance("memo", path) + library.useContext(Theme)),
    Consumer: () => h(Theme.Consumer, null, (theme) => theme),
    Store: () => library.useSyncExternalStore(subscribe, () => store.value),
    Derived({ path }) {
      const [previous, setPrevious] = useState(path);
      const [changes, setChanges] = useState(0);
      if (previous !== path) {
        setPrevious(path);
        setChanges(changes + 1);
      }
      return h(Strict, { path, previous, changes });
    },
  };
  function Strict({ path, previous, changes }) {
    if (path !== previous) throw new Error("A child has seen stale state.");
    return `[${changes}]`;
  }

  function build(shape, path) {
    if (typeof shape !== "object" || !shape) return shape;
    const { kind, key } = shape;
    const taken = new Set();
    const own = shape.children.map((child) =>
      child?.key === undefined || !taken.has(`${child.key}`) ? taken.add(`${child?.key}`) && child : null,
    );
    const children = own.map((child, index) => build(child, `${path}.${index}`));
    if (kind === "array") return children;
    if (kind === "one") return tags.one(children[0]);
    if (kind === "three") return tags.three(children[0], children[1], children[2]);
    if (kind === "theme") return h(Theme, { key, value: path }, ...children);
    return kind === "fragment"
      ? h(library.Fragment, { key }, ...children)
      : h(components[kind], { key, path }, ...children);
  }

  return {
    effects,
    tree(shape, number) {
      step = number;
      return build(shape, "");
    },
    poke(seed) {
      store.value += seed % 2;
      for (const listener of store.listeners) listener();
      const names = [...setters.keys()].sort().reverse();
      for (const [index, name] of names.entries())
        if ((seed >> (index % 8)) & 1) setters.get(name)((count) => count + 1);
    },
  };
}

const KINDS = "Leaf Leaf Card Through Memo Consumer Store Derived array array fragment fragment one three theme".split(
  " ",
);
const keys = fc.constantFrom(undefined, undefined, undefined, 1, "1", "a");
const { shape } = fc.letrec((tie) => ({
  shape: fc.oneof(
    { maxDepth: 4, depthSize: "max" },
    fc.constantFrom(null, "text", { kind: "Leaf", children: [] }, { kind: "Leaf", key: "a", children: [] }),
    {
      weight: 3,
      arbitrary: fc.record({
        kind: fc.constantFrom(...KINDS),
        key: keys,
        children: fc.array(tie("shape"), { maxLength: 3 }),
      }),
    },
  ),
}));

const EDITS = {
  wrap: (node) => ({ kind: "fragment", children: [node] }),
  list: (node) => ({ kind: "array", children: [node, "more"] }),
  unwrap: (node) => node?.children?.[0] ?? null,
  reverse: (node) => node?.children && { ...node, children: node.children.toReversed() },
  add: (node) => node?.children && { ...node, children: [...node.children, { kind: "Leaf", children: [] }] },
  drop: (node) => node?.children && { ...node, children: node.children.slice(0, -1) },
  regroup: (node) => node?.children && { ...node, kind: node.kind === "array" ? "fragment" : "array" },
  rekey: (node) => node?.children && { ...node, key: node.key === 1 ? "1" : 1 },
};
const edits = fc.array(
  fc.tuple(fc.constantFrom(...Object.keys(EDITS)), fc.array(fc.nat(2), { maxLength: 3 }), fc.nat(255)),
  {
    minLength: 4,
    maxLength: 8,
  },
);

function edited(node, name, [index, ...rest]) {
  if (index === undefined || !node?.children?.length) return EDITS[name](node) ?? null;
  const at = index % node.children.length;
  return { ...node, children: node.children.with(at, edited(node.children[at], name, rest)) };
}

const tagsOf = ({ createElement: h }) => ({ one: (a) => h("p", null, a), three: (...all) => h("div", null, ...all) });

test.each(["compiled", "uncompiled"])(
  "random trees keep the state and run the effects that React does (%s)",
  async (flavour) => {
    const property = fc.asyncProperty(shape, edits, async (first, steps) => {
      const theirs = world(React, tagsOf(React));
      const ours = world(pagewire, flavour === "compiled" ? compiledTags : tagsOf(pagewire));
      const container = window.document.createElement("div");
      const root = createRoot(container);
      const view = createTree();
      let current = first;
      async function compare(frame) {
        await client("operations", frame);
        expect([await client("text"), ours.effects.splice(0)]).toEqual([
          container.textContent,
          theirs.effects.splice(0),
        ]);
      }
      React.act(() => root.render(theirs.tree(current, 0)));
      await client("load", "");
      await compare(view.firstFrame(ours.tree(current, 0)));
      for (const [index, [name, path, seed]] of steps.entries()) {
        current = edited(current, name, path);
        React.act(() => root.render(theirs.tree(current, index + 1)));
        await compare(view.render(ours.tree(current, index + 1)));
        React.act(() => theirs.poke(seed));
        await compare(view.change(() => ours.poke(seed)));
      }
      React.act(() => root.unmount());
    });
    await fc.assert(property, { seed: 1, numRuns: Number(process.env.RUNS ?? 400) });
  },
);

test("attributes are written as React writes them", () => {
  const svg =
    "enableBackground accentHeight xHeight vHanging horizAdvX underlinePosition strokeWidth viewBox xlinkHref xChannelSelector";
  const cases = [
    [
      "div",
      { hidden: 0, ref: { current: null }, suppressHydrationWarning: true, suppressContentEditableWarning: true },
    ],
    ["div", { hidden: 1, dangerouslySetInnerHTML: { __html: "<b>bold</b>" } }],
    ["img", { src: "" }],
    ["svg", { focusable: false, autoReverse: true, ...Object.fromEntries(svg.split(" ").map((name) => [name, "1"])) }],
    ["p", { style: { fontFamily: "\\5FAE\\8F6F", content: "'\\201C'" } }],
    ["my-list", { items: [1], options: { a: 1 }, label: "x" }],
  ];
  const parsed = (html) => Object.assign(window.document.createElement("div"), { innerHTML: html }).innerHTML;
  for (const [tag, props] of cases) {
    expect(parsed(renderToString(createElement(tag, props)))).toBe(
      parsed(renderToStaticMarkup(React.createElement(tag, props))),
    );
  }
});
