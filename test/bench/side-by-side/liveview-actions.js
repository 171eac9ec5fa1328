// Each action sends one event to a LiveView page, and checks the reply. A diff numbers the dynamic parts of each template. In a
// keyed list, `k` has the changed items by index, `kc` is their count, and `km` says that some have moved.
import assert from "node:assert/strict";
import { TOKENS } from "../app/chat.js";
import * as expected from "./expected.js";

/** As LiveView's client does, this sends the whole form, and marks the fields that the user has not touched. */
function formBody(firstValue) {
  const body = new URLSearchParams({ "f[field0]": firstValue });
  for (let index = 1; index < 30; index++) {
    body.append(`f[_unused_field${index}]`, "");
    body.append(`f[field${index}]`, "");
  }
  return String(body);
}

export const liveviewActions = {
  async counter(page) {
    assert.equal((await page.event("click"))[0], String(++page.turn));
  },
  async select(page, { rows }) {
    const index = expected.selectedIndex(++page.turn, rows);
    const diff = await page.event("select", { id: String(index + 1) });
    assert.equal(diff[0].k[index][0][1], "selected");
  },
  async swap(page, { rows }) {
    assert.deepEqual((await page.event("swap"))[0].k, { 1: rows - 2, [rows - 2]: 1, km: true, kc: rows });
  },
  async create(page, { rows }) {
    const items = (await page.event("create"))[0].k;
    assert.equal(items.kc, rows);
    expected.assertContains(items[rows - 1], expected.lastCreatedLabel(++page.turn, rows));
  },
  async keystroke(page) {
    const value = expected.typedText(++page.turn);
    const details = { type: "form", meta: { _target: "f[field0]" }, uploads: {} };
    const diff = await page.event("validate", formBody(value), details);
    const firstField = diff[0][3][0].k[0][0];
    assert.equal(firstField[4], ` value="${value}"`);
  },
  async dashboard(page) {
    expected.assertContains((await page.event("bump"))[0].k[6], `"${expected.cardValue(++page.turn)}"`);
  },
  async append(page) {
    expected.assertContains(await page.event("send"), expected.appendedText(++page.turn));
  },
  async token(page) {
    await page.event("ask");
    for (let count = 1; count < TOKENS.length; count++) await page.next();
    expected.assertContains((await page.next()).frame, `"${expected.ANSWER}"`);
  },
  async viewers(page, { others }) {
    const label = expected.renamedLabel(++page.turn);
    await page.event("rename");
    for (const { frame } of await Promise.all([page, ...others].map((each) => each.next())))
      assert.equal(frame[0].k[expected.RENAMED_INDEX][0][3], label);
  },
};
