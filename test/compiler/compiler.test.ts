import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { SourceMap } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, onTestFinished, test } from "vitest";
import { useState } from "../../runtime/hooks/use-state.ts";
import { renderToString } from "../../runtime/html/render-to-string.ts";
import { compile } from "../../src/compiler/index.ts";
import { evaluate, runScript } from "../runtime/harness.ts";
import { repository } from "../support/app-folder.ts";

function throughTsc(source) {
  const folder = mkdtempSync(join(tmpdir(), "pagewire-tsc-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  writeFileSync(join(folder, "script.tsx"), source);
  const options = "--noCheck --target esnext --module preserve --jsx react-jsx --jsxImportSource pagewire script.tsx";
  execFileSync(join(repository, "node_modules/.bin/tsc"), options.split(" "), { cwd: folder, encoding: "utf8" });
  return readFileSync(join(folder, "script.js"), "utf8");
}

test("white space and entities come out as TypeScript gives them", async () => {
  const spaces = [..." \t\n\r\v\f\u0085\u00a0\u1680\u2003\u200b\u2028\u2029\u202f\u3000\ufeff", "\r\n", "\n  ", " "];
  const entities =
    "&amp; &nbsp; &#32; &#10; &#x41; &#X41; &#x1F600; &#128; &amp;lt; &amp &; &#; &#x; && &nope; &check;";
  const piece = fc.constantFrom(...spaces, ...entities.split(" "), "a", "b", "é", "😀", "\\n", "'", "&", ";", "//");
  const random = fc.array(piece, { maxLength: 7 }).map((pieces) => pieces.join(""));
  const names = readFileSync(join(repository, "src/compiler/jsx/jsx-text.ts"), "utf8").match(/\b[A-Za-z]\w+/g);
  const texts = [...fc.sample(random, { seed: 1, numRuns: 600 }), ...names.map((name) => `&${name};`)];
  const lines = texts.map((text) => `[<p title="${text}">${text}<b />${text}{1}</p>, <C a="${text}">${text}</C>]`);
  const source = `const C = (props) => JSON.stringify(props);\nconst result = [\n${lines.join(",\n")}];`;
  const ours = await evaluate(source, true);
  const theirs = runScript(throughTsc(source));
  const results = (nodes) => nodes.map((node, index) => JSON.stringify([texts[index], renderToString(node)]));
  const expected = results(theirs);
  expect(
    results(ours).flatMap((result, index) => (result === expected[index] ? [] : [[result, expected[index]]])),
  ).toEqual([]);
});

describe("compiled JSX means what uncompiled JSX means", () => {
  const prelude = `const C = ({ children, ...props }) => [JSON.stringify(props), children];
    const Slots = (props) => Object.values(props); const ui = { C }; const G = <T,>(props: { a: T }) => props.a;`;

  test.each([
    "<p id={n(1)} title={n(2)}>{n(3)}<b id={n(4)}>{n(5)}</b>{n(6)}</p>",
    "<p key={n(1)} id={n(2)}>{n(3)}</p>",
    "<p id={n(1)} key={n(2)}>{n(3)}</p>",
    '<p id="a" key={n(1)} />',
    '<input value="a" key={n(1)} id={n(2)} />',
    '<p key="fixed" id={n(1)}><b key={n(2)}>{n(3)}</b></p>',
    "<C key={n(1)} a={n(2)}>{n(3)}{n(4)}</C>",
    "<C a={n(1)} key={n(2)} />",
    '<C key="a" {...{ key: n(1), b: n(2) }} />',
    '<p id="a" {...{ id: n(1), title: n(2) }} title="b" {...null}>{n(3)}</p>',
    '<p {...{ children: "spread" }} />',
    '<p children="prop">child</p>',
    "<p>{...[n(1), n(2)]}</p>",
    "<C>{...[n(1), n(2)]}</C>",
    "<><C /><C /><ui.C /><G<number> a={n(1)} /></>",
    "<Slots a=<b /> c={<i />}>{(<b>{n(1)}</b>)}{/* nothing */}{n(2) // why\n}</Slots>",
    "<p>{(n(1), n(2))}{n(3) as number}{n(4) > 0 ? <b /> : <i />}{[5].map((x) => <u key={x}>{n(x)}</u>)}</p>",
    '<p class="a" className="b" hidden={false} tabIndex={0} draggable data-on>{true}{null}{1e21}{""}{`a`}{2n}</p>',
    '<svg viewBox="0 0 1 1"><use xlink:href="#a" xlinkTitle={n(1)} /><my-tag some-name="x" /></svg>',
    '<a href="javascript:x" onclick="x" constructor="a" __proto__="b" />',
    '<pre>{"\\n"}a{n(1)}</pre>',
    '<pre>{""}{"\\n" + n(1)}</pre>',
    '<pre>{n(1) && ""}{"\\nb"}</pre>',
    "<p>😀é{n(1)}😀<b>{n(2)}</b></p>",
    '<select value="b"><option>a</option><option>{n(1) && "b"}</option></select>',
    "(() => { const H = () => <b>{useState(n(1))[0]}</b>; return <H />; })()",
    "(() => { const H = () => useState(1)[0] && <C><b /><i /></C>; return <H />; })()",
    "(() => { const use1 = () => ({ a: useState(1)[0] }); const H = () => use1().a; return <H />; })()",
  ])("%s", async (expression) => {
    async function run(compiled) {
      const order = [];
      const n = (value) => order.push(value) && value;
      const node = await evaluate(`${prelude}\nconst result = ${expression};`, compiled, { n, useState });
      return { html: renderToString(node), key: node.key, order };
    }
    const [ours, theirs] = [await run(true), await run(false)];
    // Values are evaluated as they are written; the usual transform moves a key to the end.
    expect(ours).toEqual({ ...theirs, order: theirs.order.toSorted() });
  });
});

test("static markup is one hoisted template, and a node holds only the values", async () => {
  const row = await evaluate('const result = (a) => <tr class="row"><td>#{a}</td><td id={a} /></tr>;', true);
  expect(row(1).type).toBe(row(2).type);
  expect(row(1).props).toEqual([1, 1]);
});

test("JSX for another library is left alone", () => {
  expect(compile("/** @jsxImportSource preact */\nexport default <p />;", "a.tsx", { dev: false })).toBeUndefined();
});

describe.each([
  ["LF", "", "\n"],
  ["CRLF and a byte-order mark", "\ufeff", "\r\n"],
])("in a file with %s", (_, mark, newline) => {
  const file = (...lines) => mark + lines.join(newline);

  test.each([true, false])("the source map leads to each expression, in development: %s", (dev) => {
    const lines = [
      "// é😀",
      "const a = (",
      '  <p title="😀" id={first()}>',
      "    é <C b={second()} />",
      "    {third()}</p>);",
    ];
    const { code, map } = compile(file(...lines), "página.tsx", { dev });
    for (const name of ["first", "second", "third"]) {
      const placeIn = (all) => all.flatMap((line, index) => (line.includes(name) ? [index, line.indexOf(name)] : []));
      const { originalLine, originalColumn } = new SourceMap(JSON.parse(map.toString())).findEntry(
        ...placeIn(code.split("\n")),
      );
      expect([originalLine, originalColumn]).toEqual(placeIn(lines));
    }
  });

  test.each([
    ["  const a = <p>{1 +}</p>;", "pages/página.tsx:2:20: "],
    ["  const a = <br>x</br>;", "pages/página.tsx:2:13: <br> cannot have children."],
  ])("an error names its place: %s", (line, message) => {
    expect(() => compile(file("// é😀", line), "/a.tsx", { dev: true, name: "pages/página.tsx" })).toThrow(message);
  });
});

test.each([
  ["UTF-16", Buffer.from("\ufeffexport default <p />;", "utf16le"), "a.tsx:1:1: This file is saved as UTF-16."],
  ["UTF-16 without a mark", Buffer.from("export default <p />;", "utf16le"), "This file is saved as UTF-16."],
])("a file saved as %s is refused with the fix", (_, bytes, message) => {
  expect(() => compile(bytes.toString(), "a.tsx", { dev: true })).toThrow(message);
});

test("a file in a legacy code page is refused at its first bad character, and a typed U+FFFD is not", () => {
  const folder = mkdtempSync(join(tmpdir(), "pagewire-encoding-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const file = join(folder, "a.tsx");
  function compileSaved(text, encoding) {
    writeFileSync(file, `export default\n<p>${text}</p>;`, encoding);
    return compile(readFileSync(file, "utf8"), file, { dev: true }).code;
  }
  expect(() => compileSaved("café", "latin1")).toThrow("a.tsx:2:7: This character is not saved as UTF-8.");
  expect(compileSaved("caf\ufffd", "utf8")).toContain("caf\ufffd");
});
