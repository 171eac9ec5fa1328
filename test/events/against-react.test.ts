import { Window } from "happy-dom";
import * as React from "react";
import * as reactRuntime from "react/jsx-runtime";
import { expect, test, vi } from "vitest";
import { changeIn, firstData, generate, play, recorder, selectorOf, sourceOf } from "./generated.ts";
import { createWorld, openLine, run } from "./line.ts";

/** `PAGEWIRE_TEST_SEEDS=1,2,3` runs others. */
const SEEDS = process.env.PAGEWIRE_TEST_SEEDS?.split(",").map(Number) ?? [1, 2, 3, 4, 5, 6, 7, 8];

// Some pages have rows with no key, on purpose.
vi.spyOn(console, "error").mockImplementation((message) => expect(message).toContain('unique "key"'));

const window = new Window();
vi.stubGlobal("window", window);
vi.stubGlobal("document", window.document);
vi.stubGlobal("navigator", window.navigator);
const { flushSync } = await import("react-dom");
const { createRoot } = await import("react-dom/client");

/** The same page in the browser, on the same line: others' changes show when a round ends. `isPlayed` picks the clicks. */
async function onReact(each) {
  const world = createWorld(firstData(), { useState: (first) => React.useState(first), useEffect: React.useEffect });
  const { calls, scope } = recorder(world, React.useState);
  const Page = await run(sourceOf(each), scope, { jsxRuntime: reactRuntime });
  return (isPlayed) => {
    world.value = firstData();
    calls.clear();
    playOnReact(Page, each, world, isPlayed);
    return calls;
  };
}

function playOnReact(Page, each, world, isPlayed) {
  const container = window.document.createElement("div");
  const root = createRoot(container);
  flushSync(() => root.render(React.createElement(Page)));
  let clicks = 0;
  for (const { steps } of each.rounds) {
    for (const { click } of steps) {
      if (click === undefined || !isPlayed(++clicks)) continue;
      const event = new window.MouseEvent("click", { bubbles: true, clientX: clicks });
      flushSync(() => container.querySelector(selectorOf(click)).dispatchEvent(event));
    }
    for (const { change } of steps) if (change !== undefined) flushSync(() => changeIn(world, change));
  }
  root.unmount();
}

function clicksByRound({ rounds }) {
  let count = 0;
  return rounds.map(({ steps }) => {
    const targets = steps.flatMap(({ click }) => click ?? []);
    return targets.map((target, at) => ({ number: ++count, isRepeat: targets.indexOf(target) < at }));
  });
}

const subsets = (items) => items.reduce((all, item) => all.flatMap((some) => [some, [...some, item]]), [[]]);

test.each(SEEDS)("every call equals React's, or its click is reported as dropped: seed %i", async (seed) => {
  const line = await openLine({ memo: seed % 2 === 0 });
  const totals = { clicks: 0, drops: 0 };
  for (const each of generate(seed, 40)) {
    const { calls, clicks, drops } = await play(line, each);
    const story = `${sourceOf(each)}\n${JSON.stringify(each.rounds)}`;
    const reactsCalls = await onReact(each);
    for (const round of clicksByRound(each)) {
      const made = round.filter(({ number }) => calls.has(number));
      const callsIn = (all) => made.map(({ number }) => all.get(number));
      // The user knows what earlier rounds have dropped, and counts on every click of this one. Only a repeat may be left out.
      const allowed = [];
      for (const leftOut of subsets(round.filter(({ number, isRepeat }) => isRepeat && !calls.has(number)))) {
        const isPlayed = (click) =>
          calls.has(click) || round.some((other) => other.number === click && !leftOut.includes(other));
        allowed.push(callsIn(reactsCalls(isPlayed)));
      }
      expect(allowed, story).toContainEqual(callsIn(calls));
    }
    expect(drops, story).toBe(clicks - calls.size);
    totals.clicks += clicks;
    totals.drops += drops;
  }
  // Dropping everything would pass the checks above.
  expect(totals.drops).toBeGreaterThan(0);
  expect(totals.drops / totals.clicks).toBeLessThan(0.3);
});

const RENAMED = {
  order: "x",
  number: "selected",
  choice: "noteId",
  count: "id",
  setCount: "put",
  setNote: "save",
  row: "y",
  rows: "z",
  total: "slug",
};

test.each([11, 12, 13])(
  "the same clicks are dropped whatever the names, the strings, the helper's file and memo: seed %i",
  async (seed) => {
    const cases = generate(seed, 10);
    async function verdicts(line, options?) {
      const all = [];
      for (const each of cases) all.push([...(await play(line, each, options)).calls.keys()]);
      return all;
    }
    // A property keeps its name.
    const rename = (text) =>
      text
        .replace("{ order, shipping, clock, label, rows }", "{ 'order': order, shipping, clock, label, 'rows': rows }")
        .replace(/(?<![.'\w])\w+/g, (name) => (Object.hasOwn(RENAMED, name) ? RENAMED[name] : name));
    const line = await openLine();
    const expected = await verdicts(line);
    expect(await verdicts(line, { edit: rename })).toEqual(expected);
    const edit = (text) => text.replaceAll("'tea'", "'a cup of tea'").replaceAll("'jam'", "''");
    expect(await verdicts(line, { edit, data: firstData(3, "") })).toEqual(expected);
    expect(await verdicts(line, { helperApart: true })).toEqual(expected);
    await line.close();
    expect(await verdicts(await openLine({ memo: true }))).toEqual(expected);
  },
);

test("the same clicks are dropped in a list of 3,000 rows as in one of 3", async () => {
  const line = await openLine();
  const onRows = (steps) => steps.map((step) => (step.click === undefined ? step : { click: 5 + (step.click % 2) }));
  for (const each of generate(4, 3)) {
    const rounds = each.rounds.map((round) => ({ ...round, steps: [{ change: 6 }, ...onRows(round.steps)] }));
    const short = await play(line, { ...each, rounds });
    expect((await play(line, { ...each, rounds }, { data: firstData(3000) })).calls).toEqual(short.calls);
  }
});
