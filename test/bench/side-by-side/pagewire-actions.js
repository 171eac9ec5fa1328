// Each action sends one event to a Pagewire page, and checks the reply.
import assert from "node:assert/strict";
import { CALL, INSERT, MOVE, opsOf, SET, SETTLED, UPDATE, UPDATE_SPREAD } from "../../../lib/runtime/protocol.js";
import { clicks } from "../clicks.js";
import { FIRST_HOLE } from "../clients.js";
import * as expected from "./expected.js";

const ORDERS = { swap: FIRST_HOLE, create: FIRST_HOLE + 1, body: FIRST_HOLE + 2 };
const CHAT = { send: FIRST_HOLE, ask: FIRST_HOLE + 1 };

/** Sends an event, and gives the ops of all patches up to the one with an op that `isLast`. */
async function opsUntil(page, isLast, ...event) {
  let latest = opsOf((await page.event(...event)).frame);
  const ops = [...latest];
  while (!latest.some(isLast)) {
    latest = opsOf((await page.next()).frame);
    ops.push(...latest);
  }
  return ops;
}

const is =
  (wanted) =>
  ([op]) =>
    op === wanted;

/** The text that a series of ops leaves in the one hole that they write. */
function textAfter(ops) {
  let text = "";
  for (const [op, target, value] of ops) {
    if (op === SET) text = value;
    if (op === CALL && target === "edit") {
      const [, start, removed, , added] = value;
      text = text.slice(0, start) + added + text.slice(start + removed);
    }
  }
  return text;
}

export const pagewireActions = {
  counter: clicks.pagewire,
  async select(page, { rows }) {
    const holesPerRow = (page.nextId - ORDERS.body - 1) / rows;
    // Each row has its own slot, then its listener, then its class.
    const listener = ORDERS.body + 2 + expected.selectedIndex(++page.turn, rows) * holesPerRow;
    const ops = await opsUntil(page, is(UPDATE), listener);
    expected.assertContains(ops, JSON.stringify([UPDATE, listener + 1, "selected"]));
  },
  async swap(page) {
    assert.equal((await opsUntil(page, is(SETTLED), ORDERS.swap)).filter(is(MOVE)).length, 2);
  },
  async create(page, { rows }) {
    const ops = await opsUntil(page, is(SETTLED), ORDERS.create);
    const [, , list] = ops.findLast(([op, hole]) => op === SET && hole === ORDERS.body);
    // After its kind, a list has a key and a content for each item.
    assert.equal(list.length, 1 + rows * 2);
    expected.assertContains(list.at(-1), expected.lastCreatedLabel(++page.turn, rows));
  },
  async keystroke(page) {
    const value = expected.typedText(++page.turn);
    await opsUntil(page, (op) => op[0] === UPDATE_SPREAD && op.at(-1) === value, page.field, { value }, "@input");
  },
  async dashboard(page) {
    const ops = await opsUntil(page, is(SET), FIRST_HOLE);
    assert.deepEqual(
      ops.map((op) => op.at(-1)),
      [expected.cardValue(++page.turn)],
    );
  },
  async append(page) {
    expected.assertContains(await opsUntil(page, is(INSERT), CHAT.send), expected.appendedText(++page.turn));
  },
  async token(page) {
    assert.equal(textAfter(await opsUntil(page, is(SETTLED), CHAT.ask)), expected.ANSWER);
  },
  async viewers(page, { others }) {
    const patches = await Promise.all([
      opsUntil(page, is(SETTLED), FIRST_HOLE),
      ...others.map(async (other) => opsOf((await other.next()).frame)),
    ]);
    const label = expected.renamedLabel(++page.turn);
    for (const ops of patches) assert.equal(textAfter(ops), label);
  },
};
