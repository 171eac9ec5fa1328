// A database that gives new objects for each read, the same for every server that renders these rows.
import { makeRows, marked } from "./rows.js";

const STATES = ["open", "paid", "late"];

export function makeOrders(firstId, count) {
  return makeRows(firstId, count).map((row) => ({
    ...row,
    state: STATES[row.id % 3],
    cents: (row.id * 7919) % 100_000,
  }));
}

const tables = new Map();

export const db = {
  reads: 0,
  table: (name, count) => tables.get(name) ?? tables.set(name, makeOrders(1, count)).get(name),
  async read(name, count) {
    db.reads++;
    return db.table(name, count).map((row) => ({ ...row }));
  },
  swap(name) {
    const rows = db.table(name);
    tables.set(name, rows.with(1, rows.at(-2)).with(-2, rows[1]));
  },
  create: (name, count) =>
    tables.set(name, makeOrders(db.table(name).reduce((max, { id }) => Math.max(max, id), 0) + 1, count)),
  rename: (name) => tables.set(name, db.table(name).with(50, marked(db.table(name)[50]))),
};
