import { readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import { parseSync } from "vite";
import { expect, test } from "vitest";

const sourcesIn = (folder) =>
  readdirSync(folder, { recursive: true })
    .map((name) => `${folder}/${name}`.replaceAll("\\", "/"))
    .filter((file) => /\.tsx?$/.test(file) && !/\/(?:dist|node_modules)\//.test(file));

/** Every import, static or not. `to` is a file, or for a package its name. */
const imports = ["runtime", "client", "src", "playground"].flatMap(sourcesIn).flatMap((from) => {
  const code = readFileSync(from, "utf8");
  const { program, module } = parseSync(from, code);
  const written = program.body.filter((statement) => statement.source);
  const lazy = module.dynamicImports.map(
    ({ moduleRequest }) => /^"(.*)"$/.exec(code.slice(moduleRequest.start, moduleRequest.end))?.[1],
  );
  return [
    ...written.map(({ source, importKind, exportKind }) => [source.value, (importKind ?? exportKind) === "type"]),
    ...lazy.filter(Boolean).map((name) => [name, false]),
  ].map(([name, typeOnly]) => ({ from, to: name[0] === "." ? posix.join(posix.dirname(from), name) : name, typeOnly }));
});

const breaches = (folder, allowed) =>
  imports
    .filter(({ from, to }) => from.startsWith(folder) && !allowed(to, from))
    .map(({ from, to }) => `${from} imports ${to}`);

const isOurs = (name) => /^(?:runtime|client|src|playground|test|lib|\.\.)\//.test(name);

/** The first circle among these edges, or undefined. */
function findCircle(edges) {
  const finished = new Set();
  function from(node, trail) {
    if (trail.includes(node)) return [...trail.slice(trail.indexOf(node)), node].join(" → ");
    if (finished.has(node)) return undefined;
    for (const [, next] of edges.filter(([start]) => start === node)) {
      const circle = from(next, [...trail, node]);
      if (circle) return circle;
    }
    finished.add(node);
  }
  return edges.map(([start]) => from(start, [])).find(Boolean);
}

test("the check itself sees imports and circles", () => {
  expect(imports).toContainEqual({ from: "runtime/tree/diff.ts", to: "runtime/tree/diff-list.ts", typeOnly: false });
  expect(
    findCircle([
      ["a", "b"],
      ["b", "c"],
      ["c", "b"],
    ]),
  ).toBe("b → c → b");
});

test("the runtime needs nothing else: no other folder, no Node and no package but CSS types", () => {
  expect(breaches("runtime/", (to) => to.startsWith("runtime/") || to === "csstype")).toEqual([]);
});

test("the client shares only the protocol with the server, and only its chunks take libraries", () => {
  const allowed = (to, from) =>
    ["client/vite.config.ts", "client/shadowing.ts"].includes(from) ||
    to.startsWith("client/") ||
    (from.startsWith("client/chunks/") && !isOurs(to)) ||
    to === "runtime/protocol.ts";
  expect(breaches("client/", allowed)).toEqual([]);
});

test("the server uses only the runtime and itself", () => {
  expect(breaches("src/", (to) => /^(?:runtime|src)\//.test(to) || !isOurs(to))).toEqual([]);
});

test("the playground imports Pagewire by name, as a user does", () => {
  expect(breaches("playground/", (to) => to.startsWith("playground/") || !isOurs(to))).toEqual([]);
});

test("no files import each other in a circle", () => {
  expect(findCircle(imports.filter(({ typeOnly }) => !typeOnly).map(({ from, to }) => [from, to]))).toBeUndefined();
});

test("no folders of src import each other in a circle, not even for types", () => {
  const edges = imports.map(({ from, to }) => [from, to].map((file) => /^src\/[^/]+/.exec(file)?.[0]));
  expect(findCircle(edges.filter(([from, to]) => from && to && from !== to))).toBeUndefined();
});

test("no folder holds more than 16 files", () => {
  const files = ["runtime", "client", "src"].flatMap((top) =>
    readdirSync(top, { recursive: true, withFileTypes: true }),
  );
  const folders = files.filter((entry) => entry.isFile()).map(({ parentPath }) => parentPath);
  expect([...new Set(folders)].filter((folder) => folders.filter((each) => each === folder).length > 16)).toEqual([]);
});

test("the production server never imports Vite", () => {
  const reached = new Set(["src/index.ts", "src/server/index.ts", "src/ui/index.ts", "runtime/jsx-runtime.ts"]);
  for (const file of reached)
    for (const { from, to, typeOnly } of imports) if (from === file && !typeOnly) reached.add(to);
  expect(reached).toContain("ws");
  expect([...reached].filter((name) => /^(?:vite|src\/(?:vite|compiler))(?:\/|$)/.test(name))).toEqual([]);
});
