import { expect, test } from "vitest";
import { memo } from "../../runtime/elements/memo.ts";
import { callComponent } from "../../runtime/hooks/call-component.ts";
import { useState } from "../../runtime/hooks/use-state.ts";
import { jsx } from "../../runtime/jsx-runtime.ts";
import { useList } from "../../runtime/lists/use-list.ts";
import { placesIn } from "../../src/live/checkpoint/addresses.ts";
import { clientInHappyDom, createTree } from "./harness.ts";
import { randomness } from "./random-trees.ts";

const item = (id, text = "") => ({ id, text });
const items = (count) => Array.from({ length: count }, (_, id) => item(id));

/** Shows the list twice: in its own component, and in a memo child that gets no new props. */
function setUp(initial, limit = undefined) {
  const app = { renders: 0 };
  const Mirror = memo(({ list }) => list.map(({ id }) => `${id};`, []));
  function Page() {
    const [mark, setMark] = useState("");
    const list = useList(initial, { key: ({ id }) => id, limit });
    Object.assign(app, { list, setMark });
    const row = ({ id, text }) => {
      app.renders++;
      if (text === "throw") throw new Error("bad row");
      return jsx(text.length % 2 ? "b" : "i", { children: `${id}${text}${mark},` });
    };
    return [list.map(row, [mark]), "|", jsx(Mirror, { list })];
  }
  return Object.assign(app, { view: createTree(), page: jsx(Page, {}) });
}

test("after random batches of changes the DOM equals an array that had the same", async () => {
  const client = await clientInHappyDom();
  for (let seed = 1; seed <= 60; seed++) {
    const { below } = randomness(Math.imul(seed, 2654435761));
    const limit = seed % 3 ? undefined : 8;
    let model = items(6);
    let mark = "";
    const app = setUp(model, limit);
    await client("load", app.view.firstHtml(app.page));
    const has = (key) => model.some(({ id }) => id === key);
    function place(added, before) {
      const at = model.findIndex(({ id }) => id === before);
      const old = model.find(({ id }) => id === added.id);
      const copy = { ...added };
      model = model.toSpliced(at < 0 ? model.length : at, 0, copy).filter((each) => each !== old);
      if (limit) model = at < 0 ? model.slice(-limit) : model.slice(0, limit);
    }
    function change() {
      const { list } = app;
      const [key, other, next] = [below(14), below(14), item(below(14), "x".repeat(below(3)))];
      const choice = below(30);
      if (choice < 5) {
        list.append(next);
        place(next);
      } else if (choice < 10) {
        list.prepend(next);
        place(next, model[0]?.id);
      } else if (choice < 14) {
        list.insert(next, key);
        place(next, key);
      } else if (choice < 19) {
        list.move(key, other);
        if (has(key) && has(other)) place(list.get(key), other);
      } else if (choice < 24) {
        list.remove(key);
        model = model.filter(({ id }) => id !== key);
      } else if (choice < 28) {
        list.update(key, (old) => ({ ...old, text: next.text }));
        model = model.map((old) => (old.id === key ? { ...old, text: next.text } : old));
      } else if (choice < 29) {
        model = items(below(8)).reverse();
        list.reset(model);
      } else {
        mark = `m${below(3)}`;
        app.setMark(mark);
      }
    }
    for (let step = 0; step < 12; step++) {
      // Now and then more changes than the journal keeps.
      const count = below(12) ? 1 + below(5) : 200;
      await client(
        "operations",
        app.view.change(() => Array.from({ length: count }, change)),
      );
      const expected = `${model.map(({ id, text }) => `${id}${text}${mark},`).join("")}|${model.map(({ id }) => `${id};`).join("")}`;
      expect(await client("text"), `seed ${seed}, step ${step}`).toBe(expected);
    }
  }
});

test("a change to a list of 10,000 renders one item, and takes a few bytes", () => {
  const app = setUp(items(10_000));
  app.view.firstHtml(app.page);
  app.view.change(() => app.list.append(item(-1)));
  const changes = [
    () => app.list.update(5000, item(5000, "xx")),
    () => app.list.move(1, 9000),
    () => app.list.insert(item(20_000), 70),
    () => app.list.remove(0),
  ];
  for (const change of changes) {
    app.renders = 0;
    expect(app.view.change(change).length).toBeLessThan(64);
    expect(app.renders).toBeLessThanOrEqual(1);
  }
});

test("its items are saved in their order, and restored", () => {
  const before = setUp(items(3));
  before.view.firstHtml(before.page);
  before.view.change(() => before.list.move(0));
  const [component] = placesIn(before.view.tree).keys();
  const { value } = component.hooks.find(({ kind }) => kind === "useList");
  const after = setUp([]);
  const take = (label) =>
    component.hooks.find((hook) => hook.label === label)?.kind === "useList" ? { value } : undefined;
  after.view.tree.restorer = { firstRender: (each) => callComponent(each, { take }) };
  after.view.firstHtml(after.page);
  expect([...after.list].map(({ id }) => id)).toEqual([1, 2, 0]);
});

test("a changed key is refused, and an item that throws fails its component", () => {
  const app = setUp(items(3));
  app.view.firstHtml(app.page);
  expect(() => app.list.update(1, item(7))).toThrow("changed the key 1");
  expect(() => app.view.change(() => app.list.update(1, item(1, "throw")))).toThrow("bad row");
});

test.each([
  ["its size", (list) => list.size, "2"],
  ["an item", (list) => list.get(7)?.text, "new"],
  ["its items", (list) => [...list].map(({ id }) => id).join(), "0,7"],
])("a memo child that reads %s renders again when the list changes", (_, read, expected) => {
  let list;
  let seen;
  const Reader = memo(() => {
    seen = String(read(list));
    return seen;
  });
  function Page() {
    list = useList(items(1), { key: ({ id }) => id });
    return jsx(Reader, {});
  }
  const view = createTree();
  view.firstHtml(jsx(Page, {}));
  view.change(() => list.append(item(7, "new")));
  expect(seen).toBe(expected);
});
