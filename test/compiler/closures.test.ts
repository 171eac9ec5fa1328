import { runInNewContext } from "node:vm";
import { expect, test } from "vitest";
import { closureOf } from "../../runtime/elements/closure.ts";
import { compile } from "../../src/compiler/index.ts";
import { read } from "../../src/live/events/read.ts";
import { evaluate } from "../runtime/harness.ts";

/** Makes a handler inside a component, and gives it with the calls that it has made. */
async function handlerOf(code) {
  const calls = [];
  const source = `
    function Page({ note, title, count, items, index, nothing }) {
      const [state, setState] = useState(5);
      const result = ${code};
      return result;
    }
    const result = Page({ note: { id: 7, text: "some text" }, title: "INV-7", count: 3, items: [{ id: 1 }, { id: 2 }], index: 1, nothing: null });`;
  const scope = { act: (...args) => calls.push(args), useState: (first) => [first, (value) => calls.push([value])] };
  return { handler: await evaluate(source, true, scope), calls };
}

test.each([
  ["() => act(note.id)", [7]],
  ["async function () { await act((note as any)!.id satisfies number); }", [7]],
  ["({ value = count, target: { name } }) => act(value, name)", [3]],
  ["() => act(items[index].id, items[0].id)", [1, 1, 2]],
  ["() => act(items.at(count))", [3, [{ id: 1 }, { id: 2 }]]],
  ["({ submit() { act(`/notes/` + title); } }).submit", ["INV-7"]],
  ["(count) => { { let title = 1; act(title); } act(count, { note: 1 }.note, nothing?.id); }", [null]],
  ["() => { act(count); if (false) { var count; } }", []],
  ["() => { try { act(index); } catch (title) { act(title); } note: for (const items of []) break note; }", [1]],
  ["(() => { const later = () => act(last); const last = count + 1; return later; })()", [4]],
  ["(() => { return named; function named() { act(title, named.length); } })()", ["INV-7"]],
  ["(function () { return () => act(this.id); }).call(note)", [7]],
  ["({ state: useState(1), submit: () => act(count) }).submit", [3]],
  ["new function () { this.submit = () => act(count); }().submit", [3]],
  ["act.bind(null, note.id)", [7]],
])("%s reads %j, and does not run for that", async (code, values) => {
  const { handler, calls } = await handlerOf(code);
  const closure = closureOf(handler);
  expect([closure[0].uses.map((use) => read(closure, use)), calls]).toEqual([values, []]);
  await handler({ target: {} });
  expect(calls).not.toEqual([]);
});

test.each([
  "(() => { let timer = 0; return () => act(++timer); })()",
  "(function () { return () => act(arguments[0]); })(1)",
  "() => { enum Kind { First = count } act(Kind.First); }",
  "() => eval('act(count)')",
  "({ run: () => act(count), ...{ run: act } }).run",
])("%s stays opaque, as its variables do not tell all", async (code) => {
  expect(closureOf((await handlerOf(code)).handler)).toBeUndefined();
});

test("a function keeps its name, and can be made again over other values", async () => {
  const { handler, calls } = await handlerOf(
    "(() => { const save = (() => act(count)) as Function; return { save, undo: () => act(title) }; })()",
  );
  expect([handler.save.name, handler.undo.name]).toEqual(["save", "undo"]);
  for (const each of Object.values(handler)) closureOf(each)[0].create("other")();
  expect(calls).toEqual([["other"], ["other"]]);
});

test.each([
  "({ save: () => act(count), ...{} }).save",
  "(() => { let save; save ??= () => act(count); return save; })()",
  "(({ save = () => act(count) }) => save)({})",
  "new (class { save = () => act(count); })().save",
])("%s keeps the name that it is given", async (code) => {
  const { handler } = await handlerOf(code);
  expect([handler.name, closureOf(handler).slice(1)]).toEqual(["save", [3]]);
});

test("a marked closure's text still runs where there is no Pagewire", async () => {
  const { handler } = await handlerOf("(double) => { const twice = (n) => n * 2; twice(0); return twice(double); }");
  expect(runInNewContext(`(${handler})(21)`)).toBe(42);
});

test.each([
  ["rows.map((row, i) => <li key={i} />)", true],
  ["rows.map((row, i) => <Row key={prefix + String(i + 1)} />)", true],
  ["for (let i = 0; i < 3; i++) out.push(<li key={i} />)", true],
  ["rows.map((row, i) => <li key={row.id} />)", false],
  ["rows.map((row, i) => <li key={row.id + i} />)", false],
  ["Array.from({ length: 3 }, (_, id) => <li key={id} />)", false],
])("%s is keyed by place: %s", (code, byPlace) => {
  expect(compile(`function Page({ prefix }) { ${code}; }`, "page.tsx", { dev: false }).code.includes("_byPlace")).toBe(
    byPlace,
  );
});
