// Server CPU and bytes for one event, beside the peer and the floor.
import assert from "node:assert/strict";
import { SET } from "../../lib/runtime/protocol.js";
import { FIRST_HOLE, joinMany } from "./clients.js";
import { withServers } from "./processes.js";
import { figure, interleave, median, ratio, size, table, verdict } from "./report.js";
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

/** One event at a time, from each page in turn. Gives the CPU per event, and notes the largest reply under `name`. */
async function measure(server, pages, rounds, act, sizes, name) {
  const cpu = await server.cpuOf(async () => {
    for (let round = 0; round < rounds; round++) {
      for (const page of pages) sizes[name] = Math.max((await act(page)).bytes, sizes[name] ?? 0);
    }
  });
  return cpu / rounds / pages.length;
}

/** Enough pages that none comes near `eventsPerSecond`. */
async function counter(server, sizes) {
  const pages = await joinMany(server, server.name === "floor" ? "/echo" : "/counter", 50);
  return async () => {
    const cpu = await measure(server, pages, 100, clicks[server.name], sizes, `${server.name} counter`);
    sizes[`${server.name} sent`] = pages[0].sentBytes;
    return cpu;
  };
}

/** Four fresh tables for each pass, since removing uses them up. */
function onTables(server, path, count, change, rounds, sizes, name) {
  const Driver = server.name === "peer" ? PeerTable : PagewireTable;
  return async () => {
    const clients = await joinMany(server, `${path}?rows=${count}`, 4);
    const tables = clients.map((client) => new Driver(client, count));
    // The first change may bring a template, which crosses once a connection.
    for (const each of tables) await each.run(change);
    const cpu = await measure(server, tables, rounds, (each) => each.run(change), sizes, name);
    for (const client of clients) client.close();
    return cpu;
  };
}

const WORK = [
  ["select", "select a row", 12, 32],
  ["swap", "swap two rows", 12, 32],
  ["rename", "change one label", 12, 32 + 27],
  ["remove", "remove the first row", 12, 20],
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
      add(`large ${change}`, pagewire, "/table", 10_000, change, change === "create" ? 10 : 25);
    }
    for (const change of LIST_WORK) {
      for (const count of [1000, 10_000]) add(`list ${count} ${change}`, pagewire, "/list", count, change, 200);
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
      `One event (F = ${figure(median(cpu["floor counter"]))} µs)`,
      ["work", "Pagewire", "LiveViewJS", "target"],
      [row("counter", "counter", 1.3, 12), ...WORK.map(([name, label, ...targets]) => row(label, name, ...targets))],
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
