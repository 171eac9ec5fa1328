// Pages as people write them: rows that are components, a form, and a board that many watch.
import assert from "node:assert/strict";
import { CALL, MOVE, SET, SETTLED, UPDATE, UPDATE_SPREAD } from "../../lib/runtime/protocol.js";
import { FIRST_HOLE, http, joinMany } from "./clients.js";
import { closeAll, memoryPerPage } from "./crowds.js";
import { counter, measure } from "./events.js";
import { withServers } from "./processes.js";
import { figure, interleave, median, ratio, size, table, verdict } from "./report.js";
import { rest, scaled } from "./scale.js";

const [SWAP, CREATE, BODY] = [FIRST_HOLE, FIRST_HOLE + 1, FIRST_HOLE + 2];
const PAUSE_MS = 150;

let tables = 0;

/** Sends an event, and gives all that its patches hold once one of them fits. */
async function until(page, fits, ...event) {
  let { frame } = await page.event(...event);
  while (!fits(frame)) frame = frame.concat((await page.next()).frame.slice(1));
  return frame;
}

const hasSettled = (frame) => frame.at(-2) === SETTLED;

const ACTS = {
  async select(page, rows) {
    page.turn = (page.turn ?? 0) + 1;
    // Each row has its own slot, then its listener, then its class.
    const listener = BODY + 2 + ((page.turn * 37) % rows) * ((page.nextId - BODY - 1) / rows);
    await until(page, (frame) => frame.join().includes([UPDATE, listener + 1, "selected"].join()), listener);
  },
  swap: async (page) => assert.ok((await until(page, hasSettled, SWAP)).includes(MOVE)),
  async create(page, rows) {
    const frame = await until(page, hasSettled, CREATE);
    assert.equal(
      frame.find((part, at) => frame[at - 2] === SET && frame[at - 1] === BODY && part.length).length,
      rows * 2 + 1,
    );
  },
  async type(page) {
    page.turn = (page.turn ?? 0) + 1;
    const value = "Typed in".slice(0, 1 + (page.turn % 8));
    await until(
      page,
      (frame) => frame.at(-4) === UPDATE_SPREAD && frame.at(-1) === value,
      page.field,
      { value },
      "@input",
    );
  },
};

/** A page with a table of its own. */
async function open(server, path) {
  const [page] = await joinMany(server, `${path}&table=${++tables}`, 1);
  if (!path.startsWith("/form")) return page;
  // It is told which chunks to load. Then the first hole that takes typing is looked for.
  assert.equal((await page.next()).frame[1], CALL);
  page.field = FIRST_HOLE;
  while ((await page.event(page.field, { value: "?" }, "@input")).frame.at(-1) !== "?") page.field++;
  return page;
}

/** For each pace: how many pages take turns, the rounds for each kind of work, and the pause after a round. */
const PACES = {
  "back to back": { pages: 1, rounds: { edit: 200, create: 30, huge: 4 }, pauseMs: 0 },
  "at a human's pace": { pages: 10, rounds: { edit: 10, create: 3, huge: 1 }, pauseMs: PAUSE_MS },
};

function measurement(server, path, act, rows, pace, sizes, name) {
  const count = scaled(rows > 1000 ? Math.min(pace.pages, 4) : pace.pages);
  const rounds = pace.rounds[rows > 1000 ? "huge" : act === "create" ? "create" : "edit"];
  return async () => {
    const pages = await Promise.all(Array.from({ length: count }, () => open(server, `${path}&rows=${rows}`)));
    for (const page of pages) await ACTS[act](page, rows);
    const cpu = await measure(server, pages, rounds, (page) => ACTS[act](page, rows), sizes, name, pace.pauseMs);
    for (const page of pages) page.close();
    return cpu;
  };
}

const WORK = [
  ["select one of 1,000 rows", "/orders?", "select", 1000, 60, 20],
  ["the same with the kit", "/orders?kit", "select", 1000, 60, 20],
  ["swap two, and read all again", "/orders?", "swap", 1000, 60, 20],
  ["a keystroke in a 30-field form above 200 rows", "/form?", "type", 200, 22, 9],
  ["create 1,000 rows", "/orders?", "create", 1000, 200],
  ["create 10,000 rows", "/orders?", "create", scaled(10_000, 1001)],
];

const names = () => ["pagewire", ...(process.env.NO_MEMO ? [] : ["memo"])];

export async function components() {
  for (const pace of Object.keys(PACES)) if (new RegExp(process.env.PACE ?? "").test(pace)) await componentsAt(pace);
}

function componentsAt(pace) {
  return withServers(["floor", ...names()], async (servers) => {
    const sizes = {};
    const measurements = { floor: await counter(servers.floor, sizes) };
    const work = WORK.filter(([label]) => new RegExp(process.env.ONLY ?? "").test(label));
    for (const [label, path, act, rows] of work) {
      for (const name of names())
        measurements[name + label] = measurement(servers[name], path, act, rows, PACES[pace], sizes, name + label);
    }
    const cpu = await interleave(measurements, Number(process.env.PASSES ?? 3));
    function cells(name, target) {
      const inF = cpu[name] && ratio(cpu[name], cpu.floor);
      return inF
        ? [`${figure(inF)} F, ${size(sizes[name])}`, target ? verdict(`≤ ${target} F`, inF <= target) : ""]
        : ["", ""];
    }
    table(
      `Component pages, ${pace} (F = ${figure(median(cpu.floor))} µs)`,
      ["work", "Pagewire", "target", "with `memo: true`", "target"],
      work.map(([label, , , , target, memoTarget]) => [
        label,
        ...cells(`pagewire${label}`, target),
        ...cells(`memo${label}`, memoTarget),
      ]),
    );
  });
}

export function board() {
  return withServers(["floor", ...names()], async (servers) => {
    const [measurements, reads, rounds] = [{}, {}, scaled(10)];
    for (const server of Object.values(servers)) {
      const isFloor = server.name === "floor";
      const [first, ...others] = await joinMany(server, "/board", scaled(500, 3));
      async function change() {
        const own = isFloor ? first.ask(Buffer.alloc(32)) : until(first, hasSettled, FIRST_HOLE);
        for (const { frame } of await Promise.all(others.map((page) => page.next())))
          assert.ok(isFloor || frame[1] === SET);
        await Promise.all([own, rest(PAUSE_MS)]);
      }
      measurements[server.name] = async () => {
        const before = isFloor || Number(await http(server, "/reads"));
        const cpu = await server.cpuOf(async () => {
          for (let round = 0; round < rounds; round++) await change();
          await rest(1500);
        });
        if (!isFloor) reads[server.name] = (Number(await http(server, "/reads")) - before) / rounds;
        return cpu / rounds / 1000;
      };
    }
    const cpu = await interleave(measurements, 3);
    const row = (name) => [`${figure(median(cpu[name]))} ms`, `${figure(ratio(cpu[name], cpu.floor))}×`, reads[name]];
    table(
      "One change to 500 viewers of 100 rows",
      ["", "CPU", "against the floor", "reads"],
      [
        ["a bare broadcast", `${figure(median(cpu.floor))} ms`, "", ""],
        ...names().map((name) => [name === "memo" ? "with `memo: true`" : "Pagewire", ...row(name)]),
      ],
    );
  });
}

export async function firstHtml() {
  const path = "/orders?rows=1000&table=page";
  await withServers(["floor", "pagewire", "renderers"], async ({ floor, pagewire, renderers }) => {
    const sizes = {};
    const gets = (name, server, url, options) => async () => {
      const cpu = await server.cpuOf(async () => {
        for (let done = 0; done < scaled(60); done++) assert.ok((await http(server, url, options)).includes("<td"));
      });
      sizes[name] = server.lastBytes;
      return cpu / 60_000;
    };
    await http(floor, "/", { method: "PUT", body: await http(pagewire, path) });
    const all = [
      ["floor", floor, "/"],
      ["Pagewire, uncompressed", pagewire, path, { headers: {} }],
      ["Pagewire", pagewire, path],
      ["Svelte 5, uncompressed", renderers, "/svelte"],
      ["React 19, uncompressed", renderers, "/react"],
    ];
    const cpu = await interleave(Object.fromEntries(all.map(([name, ...request]) => [name, gets(name, ...request)])));
    table(
      "The first HTML of 1,000 component rows",
      ["", "CPU", "on the wire"],
      all.map(([name]) => [name, `${figure(median(cpu[name]))} ms`, size(sizes[name])]),
    );
  });
  const rows = [];
  for (const name of names()) {
    await withServers([name], async ({ [name]: server }) => {
      const { pages, live } = await memoryPerPage(server, path, 40);
      rows.push([name === "memo" ? "with `memo: true`" : "Pagewire", size(live)]);
      closeAll(pages);
    });
  }
  table("Live memory of that page", ["", "per page"], rows);
}
