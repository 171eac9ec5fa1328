// Server CPU and bytes for one event, beside the peer and the floor.
import assert from "node:assert/strict";
import { SET } from "../../lib/runtime/protocol.js";
import { FIRST_HOLE, joinMany } from "./clients.js";
import { withServers } from "./processes.js";
import { figure, interleave, median, ratio, size, table, verdict } from "./report.js";
import { rest, scaled } from "./scale.js";
import { PagewireTable, PeerTable } from "./table-drivers.js";

const ECHO = Buffer.from([130, 1, 2]);

export const clicks = {
  async floor(client) {
    const reply = await client.ask(ECHO);
    assert.ok(ECHO.equals(reply.frame));
    return reply;
  },
  async pagewire(client) {
    const reply = await client.event(FIRST_HOLE);
    client.count = (client.count ?? 0) + 1;
    assert.ok(reply.frame[1] === SET && reply.frame[3] === client.count);
    return reply;
  },
  async peer(client) {
    const reply = await client.event("click");
    client.count = (client.count ?? 0) + 1;
    assert.ok(reply.frame.includes(`"0":"${client.count}"`));
    return reply;
  },
};

const receivedBy = (pages) => pages.reduce((sum, page) => sum + (page.client ?? page).receivedBytes, 0);

/** One event at a time, from each page in turn. Gives the CPU per event, and notes the mean bytes down under `name`. */
export async function measure(server, pages, rounds, act, sizes, name, pauseMs = 0) {
  const before = receivedBy(pages);
  const cpu = await server.cpuOf(async () => {
    for (let round = 0; round < scaled(rounds); round++) {
      for (const page of pages) await act(page);
      if (pauseMs) await rest(pauseMs);
    }
    // Whatever follows at rest belongs to the cost.
    if (pauseMs) await rest(1500);
  });
  sizes[name] = (receivedBy(pages) - before) / rounds / pages.length;
  return cpu / rounds / pages.length;
}

/** Enough pages that none comes near `eventsPerSecond`. */
export async function counter(server, sizes) {
  const pages = await joinMany(server, server.name === "floor" ? "/echo" : "/counter", scaled(50));
  return async () => {
    const cpu = await measure(server, pages, 100, clicks[server.name], sizes, `${server.name} counter`);
    sizes[`${server.name} sent`] = pages[0].sentBytes;
    return cpu;
  };
}

/** Four fresh tables for each pass, since removing uses them up. */
function onTables(server, path, count, change, rounds, sizes, name, pauseMs) {
  const Driver = server.name === "peer" ? PeerTable : PagewireTable;
  return async () => {
    const clients = await joinMany(server, `${path}?rows=${count}`, scaled(pauseMs ? 20 : 4));
    const tables = clients.map((client) => new Driver(client, count));
    // The first change may bring a template, which crosses once a connection.
    for (const each of tables) await each.run(change);
    if (pauseMs) await rest(1500);
    const cpu = await measure(server, tables, rounds, (each) => each.run(change), sizes, name, pauseMs);
    for (const client of clients) client.close();
    return cpu;
  };
}

const WORK = [
  ["select", "select a row", 12, 64],
  ["swap", "swap two rows", 12, 200],
  ["rename", "change one label", 12, 100],
  ["remove", "remove the first row", 12, 90],
  ["tenth", "change every 10th label", 15, 3300],
  ["create", "create 1,000 rows", 30, 30_000],
];
const LIST_WORK = ["select", "swap", "rename", "append", "remove"];

export function events() {
  return withServers(["floor", "pagewire", "peer"], async ({ floor, pagewire, peer }) => {
    const sizes = {};
    const measurements = {};
    for (const server of [floor, pagewire, peer]) measurements[`${server.name} counter`] = await counter(server, sizes);
    const add = (name, ...args) => Object.assign(measurements, { [name]: onTables(...args, sizes, name) });
    for (const [change] of WORK) {
      add(`pagewire ${change}`, pagewire, "/table", 1000, change, { remove: 50, create: 50 }[change] ?? 200);
      add(`peer ${change}`, peer, "/table", 1000, change, 5);
      add(`large ${change}`, pagewire, "/table", scaled(10_000, 1000), change, change === "create" ? 10 : 25);
    }
    for (const change of LIST_WORK) {
      for (const count of [1000, 10_000])
        add(`list ${count} ${change}`, pagewire, "/list", scaled(count, 1000), change, 200);
    }
    const only = new RegExp(`floor|${process.env.ONLY ?? ""}`);
    const cpu = await interleave(Object.fromEntries(Object.entries(measurements).filter(([name]) => only.test(name))));
    const inF = (name) => (cpu[name] ? ratio(cpu[name], cpu["floor counter"]) : Number.NaN);
    const cost = (name) => `${figure(inF(name))} F, ${size(sizes[name])}`;
    const row = (label, name, maxF, maxBytes) => [
      label,
      cost(`pagewire ${name}`),
      cost(`peer ${name}`),
      verdict(
        `≤ ${maxF} F, ≤ ${size(maxBytes)}`,
        inF(`pagewire ${name}`) <= maxF && sizes[`pagewire ${name}`] <= maxBytes,
      ),
    ];
    table(
      `One event, back to back (F = ${figure(median(cpu["floor counter"]))} µs)`,
      ["work", "Pagewire", "LiveViewJS", "target"],
      [row("counter", "counter", 1.6, 64), ...WORK.map(([name, label, ...targets]) => row(label, name, ...targets))],
    );
    console.log(
      `\nA counter click is ${size(sizes["pagewire sent"])} up, and in LiveViewJS ${size(sizes["peer sent"])}.`,
    );
    table(
      "At 10,000 rows",
      ["work", "`rows.map`", "against 1,000 rows"],
      WORK.map(([name, label]) => [
        label.replace("1,000", "all"),
        cost(`large ${name}`),
        `${figure(inF(`large ${name}`) / inF(`pagewire ${name}`))}×`,
      ]),
    );
    table(
      "With `useList`",
      ["work", "1,000 rows", "10,000 rows", "target"],
      LIST_WORK.map((name) => {
        const names = [1000, 10_000].map((count) => `list ${count} ${name}`);
        return [
          name,
          ...names.map(cost),
          verdict(
            "≤ 3 F",
            names.every((each) => inF(each) <= 3),
          ),
        ];
      }),
    );
  });
}

/** Slowly enough that every event brings its own link of the checkpoint. */
export function paced() {
  return withServers(["floor", "pagewire"], async ({ floor, pagewire }) => {
    const sizes = {};
    const measurements = { floor: await counter(floor, sizes) };
    for (const [change] of WORK) {
      measurements[change] = onTables(
        pagewire,
        "/table",
        1000,
        change,
        10,
        sizes,
        change,
        change === "create" ? 500 : 100,
      );
    }
    measurements.list = onTables(pagewire, "/list", 1000, "swap", 10, sizes, "list", 100);
    const cpu = await interleave(measurements, 3);
    const cost = (name) => `${figure(ratio(cpu[name], cpu.floor))} F, ${size(sizes[name])}`;
    table(
      `At a human's pace (F = ${figure(median(cpu.floor))} µs)`,
      ["work", "Pagewire"],
      [...WORK.map(([name, label]) => [label, cost(name)]), ["swap two rows of a `useList`", cost("list")]],
    );

    // Long enough that the checkpoint is sent anew in one piece.
    const rounds = 2100;
    let keys = 0;
    const edits = {
      "a toggle beside 30 KB of state": (page) => page.event(FIRST_HOLE),
      "a keystroke beside 30 KB of state": (page) => page.event(FIRST_HOLE + 2, { value: "k".repeat(++keys % 30) }),
      "moving one of 1,000 rows": (page) => page.event(FIRST_HOLE + 4),
    };
    await Promise.all(
      Object.entries(edits).map(async ([name, act]) => {
        const pages = await joinMany(pagewire, "/large", 1);
        await rest(500);
        await measure({ cpuOf: (work) => work() }, pages, rounds, act, sizes, name, 25);
      }),
    );
    const rows = Object.keys(edits).map((name) => {
      const limit = name.startsWith("moving") ? 200 : 100;
      return [name, size(sizes[name]), verdict(`≤ ${limit} B`, sizes[name] <= limit)];
    });
    table(`Mean bytes over ${rounds} events`, ["work", "down", "target"], rows);
  });
}
