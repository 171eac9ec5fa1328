import { expect, test } from "vitest";
import { violationsOf } from "./simulation/invariants.ts";
import { APP, simulate, WRITES } from "./simulation/simulate.ts";

/** Even seeds have `memo` on. The single ones have found faults. `PAGEWIRE_TEST_SEEDS=7,1000-1999` runs others. */
const SEEDS = (process.env.PAGEWIRE_TEST_SEEDS ?? "1-200,342,409,739").split(",").flatMap((range) => {
  const [first, last = first] = range.split("-").map(Number);
  return Array.from({ length: last - first + 1 }, (_, index) => first + index);
});

test.each(SEEDS)("with seed %i no write is wrong or repeated, and no action is lost in silence", async (seed) => {
  const outcome = await simulate(seed);
  const { setup, story, writes } = outcome;
  const told = [JSON.stringify(setup), ...story, `written: ${writes.map(({ action }) => action)}`].join("\n");
  expect(violationsOf(outcome), told).toEqual([]);
});

test("most actions take effect, although dropping them all would break no rule", async () => {
  let [made, written] = [0, 0];
  for (let seed = 1; seed <= 8; seed++) {
    const { actions, writes } = await simulate(seed);
    made += actions.filter(({ kind }) => WRITES.includes(kind)).length;
    written += writes.length;
  }
  expect(written).toBeGreaterThan(made / 2);
});

test("a seed gives the same run every time", async () => {
  for (const seed of [1, 2, 3]) expect(await simulate(seed)).toEqual(await simulate(seed));
});

test("the simulation finds the wrong writes of a handler that looks its record up when it runs", async () => {
  const page = APP["pages/index.tsx"].replace("write(clientX, rows[0].id)", "write(clientX, readRows()[0].id)");
  for (let seed = 1; seed <= 50; seed++) {
    const violations = violationsOf(await simulate(seed, { ...APP, "pages/index.tsx": page }));
    if (violations.length) return expect(violations[0]).toMatch(/^wrong: approve/);
  }
  expect.fail("No seed has found one.");
});
