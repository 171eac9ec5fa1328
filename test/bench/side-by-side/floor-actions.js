// The same traffic on a bare socket.
import assert from "node:assert/strict";
import { TOKENS } from "../app/chat.js";
import { clicks } from "../clicks.js";
import { ANSWER } from "./expected.js";

const CHANGE = Buffer.alloc(32);

export const floorActions = {
  counter: clicks.floor,
  async token(page) {
    let text = String((await page.ask("ask")).frame);
    for (let count = 1; count < TOKENS.length; count++) text += (await page.next()).frame;
    assert.equal(text, ANSWER);
  },
  async viewers(page, { others }) {
    const replies = await Promise.all([page.ask(CHANGE), ...others.map((other) => other.next())]);
    for (const { frame } of replies) assert.ok(CHANGE.equals(frame));
  },
};
