// Server CPU and bytes for one event on rows in state, beside the floor.
import { clicks } from "./clicks.js";
import { FIRST_HOLE, joinMany, receivedBy } from "./clients.js";
import { withServers } from "./processes.js";
import { figure, interleave, median, ratio, size, table } from "./report.js";
import { rest, scaled } from "./scale.js";
import { TableDriver } from "./table-driver.js";

/** One event at a time, from each page in turn. Gives the CPU per event, and notes the mean bytes down under `name`. */
async function measure(server, pages, rounds, act, sizes, name, pauseMs = 0) {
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

/** Measures F, the floor's CPU for one echo. */
async function echoes(floor) {
  const pages = await joinMany(floor, "/echo", scaled(50));
  return () => measure(floor, pages, 100, clicks.floor, {}, "floor");
}

/** Four fresh tables for each pass, since removing uses them up. */
function onTables(server, path, count, change, rounds, sizes, name, pauseMs) {
  return async () => {
    const clients = await joinMany(server, `${path}?rows=${count}`, scaled(pauseMs ? 20 : 4));
    const tables = clients.map((client) => new TableDriver(client, count));
    // The first change may bring a template, which crosses once a connection.
    for (const each of tables) await each.run(change);
    if (pauseMs) await rest(1500);
    const cpu = await measure(server, tables, rounds, (each) => each.run(change), sizes, name, pauseMs);
    for (const client of clients) client.close();
    return cpu;
  };
}

const WORK = [
  ["select", "select a row"],
  ["swap", "swap two rows"],
  ["rename", "change one label"],
  ["remove", "remove the first row"],
  ["tenth", "change every 10th label"],
  ["create", "create 1,000 rows"],
];
const LIST_WORK = ["select", "swap", "rename", "append", "remove"];

export function events() {
  return withServers(["floor", "pagewire"], async ({ floor, pagewire }) => {
    const sizes = {};
    const measurements = { floor: await echoes(floor) };
    const add = (name, ...args) => Object.assign(measurements, { [name]: onTables(...args, sizes, name) });
    for (const [change] of WORK) {
      add(`pagewire ${change}`, pagewire, "/table", 1000, change, { remove: 50, create: 50 }[change] ?? 200);
      add(`large ${change}`, pagewire, "/table", scaled(10_000, 1000), change, change === "create" ? 10 : 25);
    }
    for (const change of LIST_WORK) {
      for (const count of [1000, 10_000])
        add(`list ${count} ${change}`, pagewire, "/list", scaled(count, 1000), change, 200);
    }
    const only = new RegExp(`floor|${process.env.ONLY ?? ""}`);
    const cpu = await interleave(Object.fromEntries(Object.entries(measurements).filter(([name]) => only.test(name))));
    const inF = (name) => (cpu[name] ? ratio(cpu[name], cpu.floor) : Number.NaN);
    const cost = (name) => `${figure(inF(name))} F, ${size(sizes[name])}`;
    table(
      `One event, back to back (F = ${figure(median(cpu.floor))} µs)`,
      ["work", "Pagewire"],
      WORK.map(([name, label]) => [label, cost(`pagewire ${name}`)]),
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
      ["work", "1,000 rows", "10,000 rows"],
      LIST_WORK.map((name) => [name, cost(`list 1000 ${name}`), cost(`list 10000 ${name}`)]),
    );
  });
}

/** Slowly enough that every event brings its own link of the checkpoint. */
export function paced() {
  return withServers(["floor", "pagewire"], async ({ floor, pagewire }) => {
    const sizes = {};
    const measurements = { floor: await echoes(floor) };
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
    const rows = Object.keys(edits).map((name) => [name, size(sizes[name])]);
    table(`Mean bytes over ${rounds} events`, ["work", "down"], rows);
  });
}
