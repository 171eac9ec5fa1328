import { randomUUID } from "node:crypto";
import { readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";

/** One test's own database for the data fixture, in the folder that its `DATA` variable names. */
export function storeIn(folder, first = {}) {
  const name = randomUUID();
  const file = join(folder, name);
  let content = { records: { a: "A", b: "B", c: "C", cb: "CB" } };
  function set(changes) {
    content = { ...content, ...changes, records: { ...content.records, ...changes.records } };
    writeFileSync(file, JSON.stringify(content));
    renameSync(file, `${file}.json`);
  }
  set(first);
  const reads = () => readFileSync(`${file}.log`, "utf8").trim().split("\n");
  return { name, set, reads };
}
