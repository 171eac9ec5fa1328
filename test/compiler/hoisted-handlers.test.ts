import { describe, expect, test } from "vitest";
import { functionOf } from "../../runtime/elements/closure.ts";
import { ELEMENT, walk } from "../../runtime/tree/nodes.ts";
import { compile } from "../../src/compiler/index.ts";
import { createTree, evaluate } from "../runtime/harness.ts";

const isLifted = (source) => compile(source, "script.tsx", { dev: false }).code.includes("_pagewireHandler");

/** What every click handler of the tree returns, in document order. */
function clickAll({ tree }) {
  const results = [];
  walk(tree.root, (node) => {
    if (node.kind !== ELEMENT) return;
    node.template.holes.forEach(({ name }, index) => {
      const handler = name === "*" ? node.values[0]["@click"] : name === "@click" && functionOf(node.values[index]);
      if (handler) results.push(handler({ value: "event" }));
    });
  });
  return results;
}

/** Each is the body of a function of `n` that returns keyed rows. */
const LIFTED = {
  "parameters and constants":
    "const k = n * 2; return [1, 2].map((row) => <b key={row} onClick={() => row + k + n} />);",
  "the event, shorthands and patterns":
    "const { a: x, y = 4, ...z } = { a: n }; return <b key={1} onClick={({ value }) => ({ value, x, y, z })} />;",
  "shadowed names": "const a = 1; return [n].map((a) => <b key={1} onClick={() => [a, ((n) => n)(9)]} />);",
  "a function declared later": "return <b key={1} onClick={() => later()} />; function later() { return n; }",
  "a loop's constant":
    "const rows = []; for (const x of [n, 7]) rows.push(<b key={x} onClick={() => x} />); return rows;",
  "a module's changing variable": "return <b key={1} onClick={() => ++counter} />;",
  "a key after the handler": "return <b onClick={() => n} key={n % 1} id={n}><i onClick={(): number => -n} /></b>;",
  "nothing at all": "return <b key={1} onClick={() => 5} />; // A comment",
};

const KEPT = {
  "a variable that changes later": "let x = 0; const row = <b key={1} onClick={() => x} />; x = n; return row;",
  "a parameter that changes later": "const row = <b key={1} onClick={() => n} />; [n] = [n + 9]; return row;",
  "a constant declared later": "const row = <b key={1} onClick={() => x} />; const x = n; return row;",
  "the constant that the row is part of": "const row = <b key={1} onClick={() => typeof row} />; return row;",
  "a constant whose function runs before it":
    "const row = make(); const x = n; return row; function make() { return <b key={1} onClick={() => x} />; }",
  "a var": "const row = <b key={1} onClick={() => x} />; { var x = n; } return row;",
  "a loop's variable":
    "const rows = []; for (let x = 0; x < 2; x++) rows.push(<b key={x} onClick={() => x + n} />); return rows;",
  "another case's constant":
    "switch (n) { case 0: const x = 1; default: return <b key={1} onClick={() => n || x} />; }",
  "this and arguments":
    "return (function () { return <b key={1} onClick={() => [this.n, arguments[0]]} />; }).call({ n }, 3);",
  "a local class": "class A { x = n; } return <b key={1} onClick={() => new A().x} />;",
};

describe.each([
  ["is moved to the top of the module, and still reads", LIFTED, true],
  ["stays in its place if it reads", KEPT, false],
])("a row's handler %s", (_, cases, lifted) => {
  test.each(Object.entries(cases))("%s", async (_, body) => {
    const source = `let counter = 0; function result(n) { ${body}\n} // The end`;
    expect(isLifted(source)).toBe(lifted);
    const outcomes = [];
    for (const compiled of [true, false]) {
      const rows = await evaluate(source, compiled);
      const view = createTree();
      view.firstHtml(rows(1));
      const first = clickAll(view);
      view.render(rows(2));
      outcomes.push([first, clickAll(view)]);
    }
    expect(outcomes[0][1].length).toBeGreaterThan(0);
    expect(outcomes[0]).toEqual(outcomes[1]);
  });
});

test("a row keeps its element between two places that share a template and lift differently", async () => {
  const source = `function result(n) {
    let loose = n * 10;
    return [<b key={1} onClick={() => n} />, <b key={1} onClick={() => loose} />, <b key={1} onClick={() => [n, result.length]} />][n];
  }`;
  const row = await evaluate(source, true);
  const view = createTree();
  view.firstHtml(row(0));
  const seen = [1, 2, 0, 1].map((n) => [view.render(row(n)).length, ...clickAll(view)]);
  expect(seen).toEqual([
    [2, 10],
    [2, [2, 1]],
    [2, 0],
    [2, 10],
  ]);
});
