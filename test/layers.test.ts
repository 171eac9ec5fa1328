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
  expect(imports).toContainEqual({ from: "runtime/diff/diff.ts", to: "runtime/diff/diff-list.ts", typeOnly: false });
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
    from === "client/vite.config.ts" ||
    from.startsWith("client/build/") ||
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

test("no files import each other's values in a circle", () => {
  expect(findCircle(imports.filter(({ typeOnly }) => !typeOnly).map(({ from, to }) => [from, to]))).toBeUndefined();
});

/** They gather what the package or the client offers, and nothing imports them. */
const isEntryPoint = (file) =>
  (!imports.some(({ to }) => to === file) && /\/(?:index|main|jsx(?:-dev)?-runtime)\.ts$/.test(file)) ||
  file === "runtime/jsx-runtime.ts";

test("no folders import each other in a circle, at any depth, not even for types", () => {
  const edges = imports
    .filter(({ from, to }) => isOurs(to) && !from.startsWith("playground/") && !isEntryPoint(from))
    .map(({ from, to }) => [posix.dirname(from), posix.dirname(to)]);
  expect(findCircle(edges.filter(([from, to]) => from !== to))).toBeUndefined();
});

test("within a folder, only the tree's types refer to each other in a circle", () => {
  // A tree holds its nodes, a node its hooks, and each of those knows the way back.
  const recursive = /^runtime\/tree\/(?:tree|nodes|hook-types|waits|event-targets)\.ts$/;
  const edges = imports.map(({ from, to }) => [from, to].map((file) => file.replace(recursive, "the tree")));
  expect(findCircle(edges.filter(([from, to]) => from !== to))).toBeUndefined();
});

test.each([
  [
    "the view",
    "src/live/view/update-cycle.ts",
    /^src\/(?:live\/(?:navigation|session|assets|hub|transport)|page-hooks|bridge|channels|queries|react|forms|uploads|ui)\//,
  ],
  ["the diff", "runtime/diff/render-tree.ts", /^runtime\/(?:actions|fold|lists|memo|suspense|html|create)\//],
])("%s needs no feature, not even for a type", (_, start, features) => {
  const reached = new Set([start]);
  for (const file of reached) for (const { from, to } of imports) if (from === file) reached.add(to);
  expect(reached).toContain("runtime/tree/tree.ts");
  expect([...reached].filter((file) => features.test(file))).toEqual([]);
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
