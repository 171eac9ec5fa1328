import fc from "fast-check";
import { beforeAll, describe, expect, test } from "vitest";
import { renderToString } from "../../runtime/html/render-to-string.ts";
import { ELEMENT, walk } from "../../runtime/tree/nodes.ts";
import { useBrowser } from "../support/browser.ts";
import { clientInChromium, clientInHappyDom, createTree, evaluate } from "./harness.ts";
import { builder, randomness, randomShapes } from "./random-trees.ts";

const browser = useBrowser();
const cases = ["compiled", "uncompiled", "mixed"].flatMap((flavour) => [
  [flavour, "adopted HTML"],
  [flavour, "a patch"],
]);
let shapeSets;
let happyDom;

beforeAll(async () => {
  shapeSets = await Promise.all([1, 2, 3, 4].map(randomShapes));
  happyDom = await clientInHappyDom();
});

/** The ids that the browser should hold, no more and no fewer. */
function idsOf(tree) {
  const ids = new Set([1]);
  const listeners = [];
  walk(tree.root, (node) => {
    ids.add(node.holeId);
    if (node.kind !== ELEMENT) return;
    node.template.holes.forEach(({ name }, index) => {
      ids.add(node.base + index);
      if (name[0] === "@" && tree.targets.find(node.base + index) === node) listeners.push(node.base + index);
    });
  });
  return { nextId: tree.nextId, holes: ids.size, listeners: listeners.sort((a, b) => a - b) };
}

async function checkStory(client, seed, flavour, start) {
  const random = randomness(Math.imul(seed, 2654435761));
  const shapes = shapeSets[seed % shapeSets.length];
  const { build, toggle } = builder(shapes, flavour);
  const view = createTree();
  let description = { ...random.node(0), kind: "list", children: [4, 3, 3].map(random.node) };
  let flipped = false;
  const steps = [];
  const expected = [];
  function record(step) {
    // Each flavour is checked against the other.
    const oracle = builder(shapes, flavour === "uncompiled" ? "compiled" : "uncompiled", flipped);
    steps.push({ ...step, fresh: renderToString(oracle.build(description)) });
    expected.push(idsOf(view.tree));
  }
  if (start === "a patch") record({ html: "", frame: view.firstFrame(build(description)) });
  else record({ html: view.firstHtml(build(description)) });
  for (let step = 0; step < 6; step++) {
    const frame = view.change(() => {
      if (random.below(3) === 0) flipped = toggle();
      if (random.below(5) === 0) return;
      description = random.edit(description, 5);
      view.tree.render(build(description));
    });
    record({ frame });
  }
  JSON.parse(await client("play", steps)).forEach(({ dom, fresh, ...ids }, step) => {
    expect(dom, `seed ${seed}, step ${step}`).toBe(fresh);
    expect(ids, `seed ${seed}, step ${step}`).toEqual(expected[step]);
  });
}

describe("after random edits the DOM equals a fresh render", () => {
  const runs = Number(process.env.PROPERTY_RUNS ?? 40);

  test.each(cases)("in happy-dom: %s, starting from %s", async (flavour, start) => {
    for (let seed = 1; seed <= runs; seed++) await checkStory(happyDom, seed, flavour, start);
  });

  test("in Chromium", async () => {
    const client = await clientInChromium(await browser.newPage());
    for (let seed = 1; seed <= runs * 2; seed++) await checkStory(client, -seed >>> 8, ...cases[seed % cases.length]);
  });
});

describe.each([true, false])("a keyed update, compiled: %s", (compiled) => {
  let list;
  beforeAll(async () => {
    const source = `const result = (keys, chosen, labels = {}) => (
      <ul>{[...keys].map((key) => <li key={key} class={key === chosen ? "on" : undefined}>{labels[key] ?? key}</li>)}</ul>
    );`;
    list = await evaluate(source, compiled);
  });

  async function operations(before, after) {
    const view = createTree();
    await happyDom("load", view.firstHtml(before));
    return [...(await happyDom("operations", view.render(after)))].sort();
  }

  test.each([
    ["changes nothing", "abcde", []],
    ["appends", "abcdef", ["insert f"]],
    ["prepends", "xabcde", ["insert x"]],
    ["inserts in the middle", "abxycde", ["insert x", "insert y"]],
    ["removes from the middle", "abde", ["remove c"]],
    ["replaces one", "abxde", ["insert x", "remove c"]],
    ["swaps the ends", "ebcda", ["move a", "move e"]],
    ["moves the first to the end", "bcdea", ["move a"]],
    ["moves the last to the front", "eabcd", ["move e"]],
    ["moves, inserts and removes at once", "eaxcd", ["insert x", "move e", "remove b"]],
  ])("%s", async (_, after, expected) => {
    const done = await operations(list("abcde"), list(after));
    expect(done).toEqual(expected);
    expect(await happyDom("text")).toBe(after);
  });

  test("touches only the attribute and the text that changed", async () => {
    expect(await operations(list("abc", "a"), list("abc", "b", { c: "C" }))).toEqual([
      "set class of a",
      "set class of b",
      "write C",
    ]);
  });

  test("makes the fewest moves for any two orders", async () => {
    const order = fc.shuffledSubarray([..."abcdefghijkl"]);
    const property = fc.asyncProperty(order, order, async (before, after) => {
      const places = after.map((key) => before.indexOf(key)).filter((place) => place >= 0);
      const runs = [];
      for (const place of places) runs.push(1 + Math.max(0, ...runs.filter((_, index) => places[index] < place)));
      const done = await operations(list(before), list(after));
      const count = (kind) => done.filter((operation) => operation.startsWith(kind)).length;
      expect([count("move"), count("insert"), count("remove"), await happyDom("text")]).toEqual([
        places.length - Math.max(0, ...runs),
        after.length - places.length,
        before.length - places.length,
        after.join(""),
      ]);
    });
    await fc.assert(property, { seed: 1, numRuns: 100 });
  });
});
