import { describe, expect, test } from "vitest";
import { fillHole } from "../../runtime/diff/patch-content.ts";
import { renderAllBelow } from "../../runtime/diff/row-props.ts";
import { functionOf } from "../../runtime/elements/closure.ts";
import { on } from "../../runtime/elements/listener.ts";
import { memo } from "../../runtime/elements/memo.ts";
import { Folding } from "../../runtime/fold/pack.ts";
import { createContext } from "../../runtime/hooks/context.ts";
import { ErrorBoundary } from "../../runtime/hooks/error-boundary.ts";
import { useState } from "../../runtime/hooks/use-state.ts";
import { findMisnesting } from "../../runtime/html/find-misnesting.ts";
import { BODY } from "../../runtime/html/parser-rules.ts";
import { toHtml } from "../../runtime/html/write-html.ts";
import { Skipping } from "../../runtime/memo/skipping.ts";
import { ROOT_HOLE } from "../../runtime/protocol.ts";
import { use } from "../../runtime/suspense/use.ts";
import { COMPONENT, describe as describeComponent, FOLD, walk } from "../../runtime/tree/nodes.ts";
import { Paths } from "../../runtime/tree/paths.ts";
import { Digests } from "../../src/live/events/digests.ts";
import { createTree, runScript, scriptOf } from "./harness.ts";
import { randomRows } from "./random-rows.ts";

const scripts = new Map();

/** A page in a tree of its own. `source` gives a function that makes its JSX. */
async function start(source, { folds = false, skips = false, defers = false, dev = false } = {}) {
  const [calls, acts] = [[], []];
  const data = Promise.resolve("data");
  const scope = { createContext, ErrorBoundary, memo, on, use, useState, data };
  const id = `${defers} ${dev} ${source}`;
  if (!scripts.has(id)) scripts.set(id, await scriptOf(source, true, { memo: defers, dev }));
  const [called, act] = [(name) => calls.push(name), (...values) => acts.push(values)];
  const page = runScript(scripts.get(id), { ...scope, called, act });
  const view = createTree();
  if (folds) view.tree.folder = new Folding();
  if (skips) view.tree.skipper = new Skipping(false);
  return { ...view, page, calls, acts };
}

function countFolds({ tree }) {
  let count = 0;
  walk(tree.root, (node) => node.kind !== FOLD || !++count);
  return count;
}

/** All that the rest of the server reads from a tree. */
function factsOf({ tree, reports }) {
  const paths = new Paths();
  const [places, listeners, problems] = [[], [], []];
  walk(tree.root, (node) => void (node.kind === COMPONENT && places.push(`${paths.of(node)} ${node.holeId}`)));
  for (const target of tree.targets.from(0)) target.visitHandlers((_, id, name) => listeners.push([id, name]));
  findMisnesting(tree.root, BODY, (problem) => problems.push(problem));
  listeners.sort(([a], [b]) => a - b);
  return { nextId: tree.nextId, places, listeners, problems, reports: reports.map(String) };
}

function fire({ tree }, [id, name]) {
  const element = tree.targets.find(id);
  element.visitHandlers(
    (handler, own, ownName) => own === id && ownName === name && functionOf(handler)({ type: name }),
  );
}

/** Follows a tree's handlers as a view does, and gives those whose old version an event could need. */
function handlersOf({ tree }) {
  const digests = new Digests();
  let nextId = 0;
  return () => {
    const replaced = (tree.targets.takeReplaced() ?? []).filter(({ element, hole, name, before }) => {
      const value = element.values[hole];
      return element.isMounted && !digests.areAlike(before, element.template.generic ? value[name] : value, element);
    });
    digests.add(tree.targets.from(nextId));
    tree.targets.watcher = digests;
    nextId = tree.nextId;
    return [replaced.map(({ element, hole, name }) => element.base + hole + name), digests.save()];
  };
}

/** Gives how many folds there were at the start and at the end. */
async function compare(seed, plainOptions, options, comparesCalls) {
  const random = randomRows(seed);
  const views = [await start(random.source, plainOptions), await start(random.source, options)];
  const handlers = views.map(handlersOf);
  function both(step, action) {
    const [expected, actual] = views.map((view, index) => ({
      result: action(view),
      handlers: handlers[index](),
      calls: comparesCalls ? view.calls.splice(0) : [],
      acts: view.acts.splice(0),
      ...factsOf(view),
    }));
    expect(actual, `seed ${seed}, ${step}:\n${random.source}`).toEqual(expected);
    return expected;
  }
  let { rows } = random;
  let { listeners } = both("start", (view) => view[seed % 2 ? "firstHtml" : "firstFrame"](view.page(rows, 0)));
  const folds = countFolds(views[1]);
  for (let turn = 0; turn < 8; turn++) {
    const listener = listeners[random.below(listeners.length)];
    if (listener && turn % 2) both(`event ${turn}`, (view) => view.change(() => fire(view, listener)));
    await Promise.resolve();
    rows = random.edit(rows);
    ({ listeners } = both(`turn ${turn}`, (view) => view.render(view.page(rows, turn >> 2))));
  }
  const redraw = ({ tree }) => {
    tree.targets.clear();
    fillHole(ROOT_HOLE, tree.root, tree);
  };
  expect(views.map((view) => view.change(() => redraw(view))).map(String)).toSatisfy(([a, b]) => a === b);
  const [expected, actual] = views.map(({ tree }) => toHtml(tree.root, 0, {}));
  expect(actual).toBe(expected);
  return [folds, countFolds(views[1])];
}

const SEEDS = Array.from({ length: 100 }, (_, index) => index + 1);

describe("random rows give the same frames, HTML, ids, paths, digests and events", () => {
  test.each([
    ["folded as plain, with the same calls", {}, { folds: true }, true],
    ["folded as plain under memo", { skips: true }, { skips: true, folds: true }, false],
    ["by their inputs as by their props, with the same calls", { skips: true }, { skips: true, defers: true }, true],
    ["with both as with neither", { skips: true }, { skips: true, defers: true, folds: true }, false],
  ])("%s", async (_, plainOptions, options, comparesCalls) => {
    const counts = [];
    for (const seed of SEEDS) counts.push(await compare(seed, plainOptions, options, comparesCalls));
    const lasting = counts.filter(([first, last]) => first && last);
    expect(lasting.length > SEEDS.length / 5).toBe(!!options.folds);
  });
});

const TABLE = `
  const Badge = ({ children }) => (called("Badge"), <b>{children.toUpperCase()}</b>);
  const Button = (props) => (called("Button"), <button {...props} />);
  const Row = ({ row, isOn, onPick }) => (called("Row"), (
    <li class={isOn ? "on" : undefined}><Badge>{row.name}</Badge><Button onClick={() => onPick(row.id)} /></li>
  ));
  const result = (rows, chosen) => (
    <ul>{rows.map((row) => <Row key={row.id} row={row} isOn={row.id === chosen} onPick={(id) => act(id)} />)}</ul>
  );`;

const ROWS = ["a", "b", "c"].map((name, index) => ({ id: index + 1, name }));

describe("a fold", () => {
  test("stays while only values change, and an event unfolds its row alone", async () => {
    const view = await start(TABLE, { folds: true });
    view.firstHtml(view.page(ROWS, 0));
    view.render(view.page(ROWS.with(0, { id: 1, name: "z" }), 2));
    expect(countFolds(view)).toBe(3);
    fire(view, factsOf(view).listeners[1]);
    expect([view.acts, countFolds(view)]).toEqual([[[2]], 2]);
  });

  test("is not rendered for the same JSX again, unless all must render", async () => {
    const view = await start(TABLE, { folds: true });
    const { given } = view.page(ROWS, 0);
    const again = () => Object.assign(view.page([], 0), { given });
    view.firstHtml(again());
    view.calls.length = 0;
    for (let turn = 0; turn < 2; turn++) view.render(again());
    expect([view.calls, countFolds(view)]).toEqual([[], 3]);
    renderAllBelow({ child: view.tree.root });
    view.render(again());
    expect(view.calls.filter((name) => name === "Row")).toHaveLength(3);
  });

  test("names the component that has thrown, and its place", async () => {
    const view = await start(TABLE, { folds: true, dev: true });
    view.firstHtml(view.page(ROWS, 0));
    expect(countFolds(view)).toBe(3);
    expect(() => view.render(view.page(ROWS.with(1, { id: 2 }), 0))).toThrow("toUpperCase");
    expect(describeComponent(view.tree.failure.component)).toBe("<Badge> (script.tsx:2)");
  });
});

test("under memo, a row with the same inputs gets no props and no handlers made", async () => {
  const view = await start(TABLE, { folds: true, skips: true, defers: true });
  view.firstHtml(view.page(ROWS, 1));
  view.calls.length = 0;
  const page = view.page(ROWS, 2);
  view.render(page);
  expect(page.given[0].map((node) => !!node.made)).toEqual([true, true, false]);
  expect(view.calls.filter((name) => name === "Row")).toHaveLength(2);
});
