// What is done on a page's nth turn and what must then show, the same for every server.
import assert from "node:assert/strict";
import { makeMessage, THREAD_LENGTH, TOKENS } from "../app/chat.js";
import { labelOf } from "../app/rows.js";

export const ANSWER = TOKENS.join("");

export const selectedIndex = (turn, rows) => (turn * 37) % rows;
export const lastCreatedLabel = (turn, rows) => labelOf((turn + 1) * rows);
export const typedText = (turn) => "Typed_in".slice(0, 1 + (turn % 8));
export const cardValue = (turn) => 7000 + turn;
export const appendedText = (turn) => makeMessage(THREAD_LENGTH + turn).text;

export const RENAMED_INDEX = 50;
export const renamedLabel = (turn) => labelOf(RENAMED_INDEX + 1) + (turn % 2 ? " !!!" : "");

export function assertContains(reply, text) {
  const json = JSON.stringify(reply);
  if (!json.includes(text)) assert.fail(`${text} is not in ${json.slice(0, 300)}`);
}
