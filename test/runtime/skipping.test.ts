import { describe, expect, test } from "vitest";
import { functionOf } from "../../runtime/elements/closure.ts";
import { memo } from "../../runtime/elements/memo.ts";
import { createContext, useContext } from "../../runtime/hooks/context.ts";
import { useEffect } from "../../runtime/hooks/use-effect.ts";
import { useMemo, useRef } from "../../runtime/hooks/use-memo.ts";
import { useState } from "../../runtime/hooks/use-state.ts";
import { Skipping } from "../../runtime/memo/skipping.ts";
import { use } from "../../runtime/suspense/use.ts";
import { ELEMENT, walk } from "../../runtime/tree/nodes.ts";
import { clientInHappyDom, createTree, evaluate } from "./harness.ts";

const client = await clientInHappyDom();

/** `source` defines `Page`, whose only prop is `turn`. */
async function show(source, { skips = true, dev = false } = {}) {
  const log = [];
  /** What is put here runs at `finish()`, as after an `await` or in a timer. */
  const later = [];
  const scope = { log, createContext, useContext, useEffect, useMemo, useRef, useState, memo, use, later };
  const page = await evaluate(`${source}\nconst result = (turn) => <Page turn={turn} />;`, true, scope);
  const view = createTree();
  view.tree.host.dev = dev;
  if (skips) view.tree.skipper = new Skipping(dev);
  await client("load", view.firstHtml(page(0)));
  view.change(() => {});
  async function act(action) {
    log.length = 0;
    await client("operations", view.change(action));
    return client("text");
  }
  function clickAll() {
    walk(view.tree.root, (node) => {
      if (node.kind !== ELEMENT || node.template.tag !== "button") return;
      const handler = functionOf(node.values[0]);
      (handler["@click"] ?? handler)();
    });
  }
  const finish = () => act(() => later.splice(0).map((task) => task()));
  return { ...view, log, finish, turn: (turn) => act(() => view.tree.render(page(turn))), click: () => act(clickAll) };
}

describe("memo: true", () => {
  test("a handler with the same captures, an equal style and equal children are no change", async () => {
    const { log, turn, click } = await show(`
      const Button = (props) => log.push("render") && <button {...props} />;
      const Card = ({ children }) => log.push("render") && <div>{children}</div>;
      const Page = ({ turn: number }, turn = number >> 1) => (
        <>
          <Button style={{ top: 1 }} onClick={() => log.push(turn)}><b>A</b></Button>
          <Card><button onClick={() => log.push(turn + 10)}>B</button></Card>
          <Card><Button onClick={() => log.push(turn + 20)}>C</Button></Card>
        </>
      );`);
    expect([await turn(1), log]).toEqual(["ABC", []]);
    expect([await turn(2), log.length]).toEqual(["ABC", 4]);
    await click();
    expect(log).toEqual([1, 11, 21]);
  });

  test("other props, children, state, a context and a function that renders all show", async () => {
    const { turn, click } = await show(`
      const Turn = createContext(0);
      const Text = ({ text, children, format }) => <div>{text}{children}{format?.()}</div>;
      const Reader = () => <p>{useContext(Turn)}</p>;
      function Counter() {
        const [count, setCount] = useState(0);
        return <button onClick={() => setCount(count + 1)}>{count}</button>;
      }
      const Page = ({ turn }) => (
        <Turn value={turn}>
          <Text text={turn} /><Text><i>{turn}</i></Text><Text format={() => turn} /><Text><Reader /></Text><Counter />
        </Turn>
      );`);
    expect([await turn(5), await click()]).toEqual(["55550", "55551"]);
  });

  const IN_PLACE = `
    const order = { total: 0 };
    const Total = ({ order }) => <p>{order.total}</p>;
    const Always = memo(Total, () => false);
    function Calm() {
      useEffect(() => void log.push("effect"));
      return <Total order={order} />;
    }
    const Page = ({ turn }) => ((order.total = turn), <><Calm /><Always order={order} /></>);`;

  test("data that is changed in place shows without the option, and with it only where a component opts out", async () => {
    expect(await (await show(IN_PLACE, { skips: false })).turn(1)).toBe("11");
    expect(await (await show(IN_PLACE)).turn(1)).toBe("01");
  });

  test("development names the one component that a build would show stale, and runs no more effects", async () => {
    const { turn, log, warnings } = await show(IN_PLACE, { dev: true });
    expect([await turn(1), log]).toEqual(["11", []]);
    expect(warnings).toEqual([expect.stringMatching(/^<Total> has changed .* memo\(Component, \(\) => false\)/)]);
  });

  test("development also names one whose handler alone would be stale", async () => {
    const source = `
      const order = { total: 0 };
      function Pay({ order, onPay }) {
        const { total } = order;
        return <button onClick={() => onPay(total)} />;
      }
      const Sound = ({ order, onPay }) => <button onClick={() => onPay(order.total)} />;
      function Page({ turn }) {
        order.total = turn;
        return <><Pay order={order} onPay={() => log.push(1)} /><Sound order={order} onPay={() => log.push(1)} /></>;
      }`;
    const { turn, warnings } = await show(source, { dev: true });
    await turn(1);
    expect(warnings).toEqual([expect.stringMatching(/^<Pay> has changed/)]);
  });
});

describe("a handler under memo: true", () => {
  const CHILDREN = {
    "after a wait": "<button onClick={() => later.push(() => onSave())} />",
    "that is handed on": "<button onClick={() => later.push(onSave)} />",
    "that is handed to a function of the module": "<button onClick={() => defer(onSave)} />",
    "through a local function with a handler's name":
      "((onGo) => <button onClick={() => onGo()} />)(() => defer(onSave))",
    "that is given to another handler": "<button onClick={() => onDefer(onSave)} />",
    "in an object": "((task) => <button onClick={() => onDefer(task)} />)({ run: onSave })",
    "behind a wrapper": "<Button onClick={() => defer(onSave)} />",
    "among children": "<Box><button onClick={() => defer(onSave)} /></Box>",
    "that an inner component defers": "<Deferring onGo={() => onSave()} />",
    "that a component which always renders defers": "<Always onGo={onSave} />",
    "through a context": "<Shared value={onSave}><FromContext /></Shared>",
    "in an effect's timer": "(useEffect(() => void defer(onSave), []), null)",
    "among an effect's dependencies": "(useEffect(() => void onSave(), [onSave]), null)",
    "in a render": "<p>{onSave()}</p>",
    "in useMemo": "<p>{useMemo(() => onSave(), [onSave])}</p>",
    "that useMemo calls later": "(useMemo(() => Promise.resolve(defer(onSave)), [onSave]), null)",
    "that a timer finds in a ref":
      "((ref) => ((ref.current = onSave), useEffect(() => void (timer.tick = () => defer(ref.current)), []), <Tick />))(useRef())",
    "past the children that are compared":
      "<Box><Box>{useMemo(() => Array(30).fill(''), [])}</Box><Button onClick={() => defer(onSave)} /></Box>",
    "in a ref that follows it":
      "((ref) => ((ref.current = onSave), <Button onClick={() => defer(() => ref.current())} />))(useRef())",
  };

  test.each(Object.entries(CHILDREN))("%s is about the record that it is without the option", async (_, child) => {
    const source = `
      const defer = (task) => later.push(task.run ?? task);
      const Shared = createContext();
      const timer = {};
      const Tick = () => <button onClick={() => timer.tick()} />;
      const Button = (props) => <button {...props} />;
      const Box = ({ children }) => <div>{children}</div>;
      const Deferring = ({ onGo }) => <button onClick={() => defer(onGo)} />;
      const Always = memo(Deferring, () => false);
      const FromContext = () => <Deferring onGo={useContext(Shared)} />;
      function Child({ onSave, onDefer }) {
        return ${child};
      }
      const Outer = (props) => <Child {...props} />;
      const Page = ({ turn }) => <Outer onSave={() => (log.push(turn), turn)} onDefer={(task) => defer(task)} />;`;
    async function history(options) {
      const { turn, click, finish, log } = await show(source, options);
      const seen = [];
      const steps = [1, 2, click, 3, 4, finish, click, 5, click, 6, 7, finish];
      for (const step of steps) seen.push([await (step.call ? step() : turn(step)), ...log]);
      return seen;
    }
    const expected = await history({ skips: false });
    expect(expected.flat().filter((part) => typeof part === "number")).not.toEqual([]);
    expect(await history()).toEqual(expected);
    expect(await history({ dev: true })).toEqual(expected);
  });

  test("stays itself when it takes another's place past the children that are compared", async () => {
    const { turn, click, log } = await show(`
      const Box = ({ children }) => <div>{children}</div>;
      const Button = (props) => <button {...props} />;
      const many = Array(30).fill("");
      const Editor = ({ editing, onSave, onDelete }) => (
        <><Box><Box>{many}</Box><Button onClick={editing ? onSave : onDelete} /></Box><button onClick={onDelete} /></>
      );
      const [save, remove] = [() => log.push("save"), () => log.push("delete")];
      const Page = ({ turn }) => <Editor editing={turn === 1} onSave={save} onDelete={remove} />;`);
    await turn(1);
    await click();
    expect(log).toEqual(["save", "delete"]);
  });

  test("that stays the same, alone or in JSX, runs no effect again as its neighbours change", async () => {
    const { turn, log } = await show(`
      const Box = ({ children }) => <div>{children}</div>;
      const Watch = ({ id, onSeen, content }) => useEffect(() => void log.push(id), [onSeen, content]);
      const stable = () => {};
      const content = <button onClick={stable} />;
      const Page = ({ turn }) => (
        <>
          <Box><Watch id="content" turn={turn} content={content} /></Box>
          <Box>
            {Array(turn * 15).fill("")}
            {[2, 1, 0].slice(2 - turn).map((id) => <Watch key={id} id={id} turn={turn} onSeen={stable} />)}
          </Box>
        </>
      );`);
    const seen = [];
    for (const number of [1, 2]) seen.push(await turn(number).then(() => [...log]));
    expect(seen).toEqual([[1], [2]]);
  });

  test("is the same as another that reaches the same values through other functions", async () => {
    const { turn, log } = await show(`
      const Row = ({ onPick }) => log.push("render") && <button onClick={onPick} />;
      function Page({ turn }) {
        const page = turn >> 1;
        const pick = (id) => log.push(page, id);
        return [1, 2].map((id) => <Row key={id} onPick={() => pick(id)} />);
      }`);
    expect([await turn(1), [...log], await turn(2), log]).toEqual(["", [], "", ["render", "render"]]);
  });
});

describe("the rows of a long list", () => {
  const rows = (text) => text.repeat(30);
  const IDS = "const ids = Array.from({ length: 30 }, (_, id) => id);";

  test("do not render again for the same JSX, and do for JSX that they showed before", async () => {
    const { log, turn } = await show(
      `${IDS}
      const Row = ({ text }) => log.push(text) && text;
      const lists = ["a", "b"].map((text) => ids.map((id) => <Row key={id} text={text} />));
      const Page = ({ turn }) => <p>{lists[turn >> 1]}</p>;`,
      { skips: false },
    );
    const seen = [];
    for (const number of [1, 2, 3, 2, 0, 1]) seen.push([await turn(number), log.length]);
    expect(seen).toEqual(
      [...["a", "b", "b", "b", "a", "a"].entries()].map(([at, text]) => [rows(text), at % 3 === 1 ? 30 : 0]),
    );
  });

  test("have their props when they come to render by themselves", async () => {
    const { turn, click } = await show(
      `${IDS}
      const Count = createContext(0);
      const Row = ({ reads, text }) => <i>{text}{reads && use(Count)}</i>;
      function Counter({ children }) {
        const [count, setCount] = useState(0);
        return <button onClick={() => setCount(count + 1)}><Count value={count}>{children}</Count></button>;
      }
      const Page = ({ turn }) => <Counter>{ids.map((id) => <Row key={id} text="a" reads={turn > 0} />)}</Counter>;`,
      { skips: false },
    );
    expect([await click(), await turn(1), await click()]).toEqual([rows("a"), rows("a1"), rows("a2")]);
  });
});
