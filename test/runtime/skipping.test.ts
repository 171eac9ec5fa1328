import { describe, expect, test } from "vitest";
import { createContext, useContext } from "../../runtime/hooks/context.ts";
import { useEffect } from "../../runtime/hooks/use-effect.ts";
import { useState } from "../../runtime/hooks/use-state.ts";
import { memo } from "../../runtime/memo/memo.ts";
import { Skipping } from "../../runtime/memo/skipping.ts";
import { ELEMENT, handlerOf, walk } from "../../runtime/tree/nodes.ts";
import { use } from "../../runtime/waiting/use.ts";
import { clientInHappyDom, createTree, evaluate } from "./harness.ts";

const client = await clientInHappyDom();

/** `source` defines `Page`, whose only prop is `turn`. */
async function show(source, { skips = true, dev = false } = {}) {
  const log = [];
  const scope = { log, createContext, useContext, useEffect, useState, memo, use };
  const page = await evaluate(`${source}\nconst result = (turn) => <Page turn={turn} />;`, true, scope);
  const view = createTree();
  view.tree.host.dev = dev;
  if (skips) view.tree.skipping = new Skipping();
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
      const handler = handlerOf(node, 0);
      (handler["@click"] ?? handler)();
    });
  }
  return { ...view, log, turn: (turn) => act(() => view.tree.render(page(turn))), click: () => act(clickAll) };
}

describe("memo: true", () => {
  test("a new handler, an equal style and equal children are no change, and events run the newest closure", async () => {
    const { log, turn, click } = await show(`
      const Button = (props) => log.push("render") && <button {...props} />;
      const Card = ({ children }) => log.push("render") && <div>{children}</div>;
      const Page = ({ turn }) => (
        <>
          <Button style={{ top: 1 }} onClick={() => log.push(turn)}><b>A</b></Button>
          <Card><button onClick={() => log.push(turn + 10)}>B</button></Card>
          <Card><Button onClick={() => log.push(turn + 20)}>C</Button></Card>
        </>
      );`);
    for (const number of [1, 2]) {
      expect([await turn(number), log]).toEqual(["ABC", []]);
      await click();
      expect(log).toEqual([number, number + 10, number + 20]);
    }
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
