// The driver makes one change to a table over its socket, and checks that the reply is the right one.
import assert from "node:assert/strict";
import { INSERT, LIST, MOVE, opsOf, REMOVE, SET, TEMPLATE, UPDATE } from "../../lib/runtime/protocol.js";
import { changes, makeRows } from "./app/rows.js";
import { FIRST_HOLE } from "./clients.js";

/** The page's holes, in document order. A row has its own slot, and then five. */
const BUTTONS = {
  create: FIRST_HOLE,
  append: FIRST_HOLE,
  swap: FIRST_HOLE + 1,
  rename: FIRST_HOLE + 2,
  tenth: FIRST_HOLE + 3,
};
const BODY = FIRST_HOLE + 4;
const [CLASS, SELECT, LABEL, DELETE, ROW_IDS] = [1, 3, 4, 5, 6];

const sorted = (ops) => ops.map((op) => op.join()).sort();

export class TableDriver {
  constructor(client, count) {
    this.client = client;
    this.count = count;
    this.rows = makeRows(1, count);
    this.turn = 0;
    this.nextId = BODY + 1;
    this.slots = new Map();
    this.#number(this.rows);
    assert.equal(this.nextId, client.nextId);
  }

  get receivedBytes() {
    return this.client.receivedBytes;
  }

  #pick() {
    return this.rows[10 + ((this.turn++ * 37) % 400)];
  }

  #number(rows) {
    for (const { id } of rows) {
      this.slots.set(id, this.nextId);
      this.nextId += ROW_IDS;
    }
  }

  #slot = (row) => this.slots.get(row.id);

  #checkRows(content, rows) {
    assert.equal(content[0], LIST);
    const values = content.filter(Array.isArray).map(([, , id, label]) => `${id} ${label}`);
    assert.deepEqual(
      values,
      rows.map(({ id, label }) => `${id} ${label}`),
    );
    this.#number(rows);
  }

  async run(name) {
    const { rows, selected } = this;
    const row = name === "select" ? this.#pick() : rows[0];
    const reply = await this.client.event(BUTTONS[name] ?? this.#slot(row) + (name === "select" ? SELECT : DELETE));
    const ops = opsOf(reply.frame).filter(([op]) => op !== TEMPLATE);
    if (name === "select") {
      const cleared = rows.some(({ id }) => id === selected?.id) ? [[UPDATE, this.#slot(selected) + CLASS, ""]] : [];
      assert.deepEqual(sorted(ops), sorted([...cleared, [UPDATE, this.#slot(row) + CLASS, "selected"]]));
      this.selected = row;
    } else if (name === "remove") {
      assert.deepEqual(ops, [[REMOVE, this.#slot(row)]]);
      this.rows = rows.slice(1);
    } else if (name === "append") {
      this.rows = [...rows, ...makeRows(rows.at(-1).id + 1, 1)];
      assert.deepEqual(ops[0].slice(0, 3), [INSERT, BODY, 0]);
      this.#checkRows(ops[0][3], this.rows.slice(-1));
    } else {
      this.rows = changes[name](rows, this.count);
      this.#checkChange(name, rows, ops);
    }
    return reply;
  }

  #checkChange(name, before, ops) {
    const { rows } = this;
    if (name === "create") {
      this.slots.clear();
      assert.deepEqual(ops[0].slice(0, 2), [SET, BODY]);
      this.#checkRows(ops[0][2], rows);
    } else if (name === "swap") {
      assert.deepEqual(
        sorted(ops),
        sorted([1, -2].map((at) => [MOVE, this.#slot(rows.at(at)), this.#slot(rows.at(at + 1))])),
      );
    } else {
      const renamed = rows.filter((row, index) => row !== before[index]);
      assert.deepEqual(
        ops,
        renamed.map((row) => [SET, this.#slot(row) + LABEL, row.label]),
      );
    }
  }
}
