// A thread of messages, and an answer that comes token by token, as from a language model.
import { setTimeout as sleep } from "node:timers/promises";
import { labelOf } from "./rows.js";

const AUTHORS = ["Ada", "Grace", "Linus"];
const TOKEN_GAP_MS = 10;

export const THREAD_LENGTH = 300;
export const TOKENS = Array.from({ length: 200 }, (_, index) => `tok${index} `);

export function makeMessage(id, text = Array.from({ length: 6 }, (_, index) => labelOf(id * 7 + index)).join(", ")) {
  return { id, author: AUTHORS[id % 3], at: 600 + id, text };
}

export const makeThread = () => Array.from({ length: THREAD_LENGTH }, (_, index) => makeMessage(index + 1));

export async function* streamAnswer() {
  for (const token of TOKENS) {
    await sleep(TOKEN_GAP_MS);
    yield token;
  }
}
