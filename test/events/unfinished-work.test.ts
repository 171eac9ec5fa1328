import { useEffect, useState } from "pagewire";
import { describe, expect, test } from "vitest";
import { rebase } from "../../lib/src/live/checkpoint/rebase.js";
import { openLine, run } from "./line.ts";

/** `body` is that of a component. `store(value)` is a database's write, which ends when the test says so. */
async function show(body, helpers = "") {
  const line = await openLine();
  const written = [];
  const writes = new Map();
  const store = (value) => new Promise((resolve) => writes.set(value, () => resolve(void written.push(value))));
  const source = `${helpers} function result() { const [text, setText] = useState(""); ${body} }`;
  await line.show(await run(source, { useEffect, useState, store }));
  const textOf = (selector) => line.document.querySelector(selector)?.textContent;
  /** With a handler still running, the page is never at rest. */
  async function click(selector) {
    line.setDelay(1);
    line.click(selector);
    await line.pass(1);
    await line.pass(1);
  }
  return { line, written, writes, textOf, click };
}

describe("a deploy waits for", () => {
  test.each([
    ["the page's own function", "save();", "async function save() { await store(1); }", ""],
    ["an imported function", "store(1); setText('Saved');", "", ""],
    ["a method", "db.save?.();", "const db = { save: () => store(1) };", ""],
    ["a call in a condition", "text || store(1);", "", ""],
    ["a helper that does not await", "saveLater();", "", "function saveLater() { void store(1); }"],
    ["an async forEach", "[1].forEach(async (id) => { await store(id); });", "", ""],
    ["a timer", "setTimeout(() => store(1), 50);", "", ""],
    [
      "a debounce",
      "later();",
      "",
      "let timer; function later() { clearTimeout(timer); timer = setTimeout(() => { store(1); }, 50); }",
    ],
    [
      "an effect's timer",
      "setText('a');",
      "useEffect(() => { if (text && !done) setTimeout(() => { done = true; store(1); }, 50); }, [text]);",
      "let done;",
    ],
  ])("%s", async (_, handler, local, helpers) => {
    const { line, written, writes, click } = await show(
      `${local} return <button onClick={() => { ${handler} }} />;`,
      helpers,
    );
    await click("button");
    const drained = line.drain().then(() => [...written]);
    await expect.poll(() => writes.has(1)).toBe(true);
    // A drain with nothing to wait for is over well within these.
    for (let turn = 0; turn < 10; turn++) await line.pass(20);
    writes.get(1)();
    expect(await drained).toEqual([1]);
    await line.catchUp();
    expect(line.document.querySelector("#pagewire-notice")).toBeNull();
  });
});

test("the user is told of work that outlasts a deploy", async () => {
  const { line, textOf, click } = await show(
    "return <button onClick={() => { store(1); setText('Saved'); }}>{text}</button>;",
  );
  await click("button");
  await line.drain(50);
  await line.catchUp();
  await expect.poll(() => textOf("#pagewire-notice")).toContain("interrupted");
});

test("a timer that keeps setting itself holds no deploy up", async () => {
  const { line, textOf, click } = await show(
    "return <button onClick={() => { tick(); setText('on'); }}>{text}</button>;",
    "let left = 500; function tick() { if (left--) setTimeout(tick, 10).unref(); }",
  );
  await click("button");
  await line.drain(1000);
  await line.catchUp();
  expect([textOf("button"), textOf("#pagewire-notice")]).toEqual(["on", undefined]);
});

test.each([
  ["a list", "[]", "[...busy, id]", "busy.filter((each) => each !== id)", "busy.length"],
  ["a set", "new Set()", "new Set(busy).add(id)", "new Set([...busy].filter((each) => each !== id))", "busy.size"],
  ["a map", "new Map()", "new Map(busy).set(id, 1)", "new Map([...busy].filter(([each]) => each !== id))", "busy.size"],
  ["a count", "0", "busy + 1", "busy - 1", "busy"],
  ["rows", "[{}, {}]", "busy.with(id, { on: true })", "busy.with(id, {})", "busy.filter((row) => row.on).length"],
])(
  "a crash leaves nothing busy when one of two handlers that share %s has ended",
  async (_, first, add, remove, count) => {
    const { line, writes, textOf, click } = await show(`
    const [busy, setBusy] = useState(${first});
    async function save(id) {
      setBusy((busy) => ${add});
      await store(id);
      setBusy((busy) => ${remove});
      setText("saved " + id);
    }
    return <><i onClick={() => save(0)} /><b onClick={() => save(1)} /><p>{text}, {${count}} busy</p></>;`);
    await click("i");
    await click("b");
    writes.get(0)();
    await expect.poll(() => line.pass(1).then(() => textOf("p"))).toBe("saved 0, 1 busy");
    line.crash();
    await line.catchUp();
    expect(textOf("p")).toBe("saved 0, 0 busy");
  },
);

test.each([
  [["a"], [], ["b"], ["a", "b"]],
  [["a", "b"], ["b"], ["b", "c"], ["a", "b", "c"]],
  [
    [1, 2],
    [1, 2, 3],
    [3, 2, 1],
    [2, 1],
  ],
  [{ tags: [] }, { tags: ["x"] }, { tags: ["x", "y"] }, { tags: ["y"] }],
  [1, 3, 5, 5],
])("%j takes on what turned %j into %j", (value, from, to, expected) => {
  expect(rebase(value, from, to, false)).toEqual(expected);
});

test("state that is too large for a deploy is reported, and a waiting click does not save without it", async () => {
  const { line, writes, textOf } = await show(`
    const [name, setName] = useState("");
    return <><i onClick={() => { setName("Ann"); setText("x".repeat(600_000)); }} /><b onClick={() => store(text.length)} />{name}</>;`);
  line.click("i");
  await line.settle();
  await line.deploy();
  line.click("b");
  await line.catchUp();
  expect([writes.size, line.drops]).toEqual([0, 1]);
  await expect.poll(() => textOf("#pagewire-notice")).toContain("has been reset");
});
