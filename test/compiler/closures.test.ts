import { runInNewContext } from "node:vm";
import { expect, test } from "vitest";
import { compile } from "../../src/compiler/index.ts";
import { marksOf } from "../../src/live/subjects/ask-handler.ts";
import { gradeOf, MENTION, NAME, OTHER, WORD } from "../../src/live/subjects/marks.ts";
import { evaluate } from "../runtime/harness.ts";

const GRADES = { [NAME]: "name", [MENTION]: "mention", [WORD]: "word", [OTHER]: "other" };

/** Makes a handler inside a component, and gives it with the calls that it has made. */
async function handlerOf(code) {
  const calls = [];
  const source = `
    function Page({ note, noteId, title, count, items, index, flag, nothing, box }) {
      const [, setCount] = useState(0);
      const inner = () => act(note.id);
      const result = ${code};
      return result;
    }
    const result = Page({ note: { id: 7, text: "some text" }, noteId: 7, title: "INV-7", count: 3, items: [{ id: 1 }, { id: 2 }], index: 1, flag: true, nothing: null, box: { current: { id: 9 } } });`;
  const scope = { act: (...args) => calls.push(args), useState: () => [0, (value) => calls.push([value])] };
  return { handler: await evaluate(source, true, scope), calls };
}

test.each([
  ["() => act(note.id)", "name"],
  ["async function () { await act(noteId); }", "name"],
  ["({ value, target: { name } }) => act(note, value, name)", "name"],
  ["() => act(items[index].id)", "name"],
  ["() => act(box.current.id)", "name"],
  ["() => inner()", "name"],
  ["({ submit() { act(`/notes/` + noteId); } }).submit", "name"],
  ["() => act(note.text)", "other,name"],
  ["() => act(title)", "word"],
  ["() => act(count)", "other"],
  ["() => act(...items)", "other"],
  ["() => setCount(note.id)", "mention"],
  ["() => setCount(count + 1)", ""],
  ["() => { act(count + 1); act(count); }", ""],
  ["() => { if (title !== 'x' && noteId) act(items.length, flag); }", ""],
  ["(noteId) => act(noteId)", ""],
  ["() => act({ title: 1 }.title, nothing?.id)", ""],
])("%s reads %j, and does not run when it is asked", async (code, grades) => {
  const { handler, calls } = await handlerOf(code);
  expect(
    marksOf(handler, undefined, false)
      .map((mark) => GRADES[gradeOf(mark)])
      .join(),
  ).toBe(grades);
  expect(calls).toEqual([]);
  await handler({ target: {} });
  expect(calls).not.toEqual([]);
});

test.each([
  "(first = act(1)) => act(first)",
  "() => (act(1), act(2))",
  "function* () { act(1); }",
  "inner.bind(null)",
  "((f) => () => f())(inner)",
])("asking %s runs none of it", async (code) => {
  const { handler, calls } = await handlerOf(code);
  marksOf(handler, undefined, false);
  expect(calls).toEqual([]);
});

test("a prepared closure's text still runs where there is no Pagewire", async () => {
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
