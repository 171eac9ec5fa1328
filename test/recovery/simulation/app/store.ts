import { appendFileSync, readFileSync } from "node:fs";
import { channel } from "pagewire";

export const changes = channel("changes");

/** New objects with every read, as from a database. */
export function readRows() {
  return JSON.parse(readFileSync("ids", "utf8")).map((id) => ({ id }));
}

export function record(write: object) {
  appendFileSync("writes", `${JSON.stringify(write)}\n`);
}
