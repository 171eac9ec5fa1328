// Many connected pages: memory, broadcast, latency and checkpoints.
import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import { FIRST_HOLE, joinMany } from "./clients.js";
import { clicks } from "./events.js";
import { until, withFreshServers, withServers } from "./processes.js";
import { figure, interleave, median, quantile, size, table, verdict } from "./report.js";
import { rest, scaled } from "./scale.js";

export const closeAll = (clients) => clients.forEach((client) => void client.socket.terminate());

/** Live memory is the heap and buffers after garbage collection. The first pages pay for code and caches, and do not count. */
export async function memoryPerPage(server, path, count) {
  const warm = await joinMany(server, path, scaled(Math.min(count, 1500)));
  // Pagewire keeps its last patch, here the first checkpoint, until the next heartbeat confirms it.
  const idle = () => rest(server.name === "pagewire" && path === "/counter" ? 22_500 : 1500);
  await idle();
  const before = await server.ask("memory");
  const pages = await joinMany(server, path, scaled(count));
  await idle();
  const after = await server.ask("memory");
  return {
    pages: [...warm, ...pages],
    live: (after.live - before.live) / count,
    rss: (after.rss - before.rss) / count,
  };
}

async function broadcastOnce(server, pages, number) {
  const start = performance.now();
  const arrivals = pages.map(async (page, index) => {
    let { frame } = await (index
      ? page.next()
      : server.name === "floor"
        ? page.ask(Buffer.from([132, 0, 0, 3, number % 24]))
        : page.event(server.name === "peer" ? "click" : FIRST_HOLE));
    // The publisher hears of its own event as well, before or after the message.
    if (!index && server.name === "peer") frame += (await page.next()).frame;
    if (!index && server.name === "pagewire") await page.next();
    if (server.name === "peer") assert.ok(frame.includes(`"0":"${number}"`));
    else assert.equal(server.name === "floor" ? frame[4] : frame[3], server.name === "floor" ? number % 24 : number);
    return performance.now() - start;
  });
  return Promise.all(arrivals);
}

async function broadcasts(servers, count) {
  const measurements = {};
  const latencies = [];
  const checkpointCosts = [];
  const all = [];
  for (const server of servers) {
    const pages = await joinMany(server, "/broadcast", scaled(count, 3));
    const rounds = scaled(Math.ceil(30_000 / count), 2);
    let number = 0;
    all.push(...pages);
    measurements[server.name] = async () => {
      const before = server.name === "pagewire" && (await server.ask("hub"));
      const cpu = await server.cpuOf(async () => {
        for (let round = 0; round < rounds; round++) {
          const arrivals = await broadcastOnce(server, pages, ++number);
          if (server.name === "pagewire") latencies.push(quantile(arrivals, 0.99));
        }
        // The checkpoints that these changes cause belong to their cost.
        if (before) await rest(1500);
      });
      if (before) checkpointCosts.push((((await server.ask("hub")).ms - before.ms) * 1000) / rounds / count);
      return cpu / rounds / count;
    };
  }
  const cpu = await interleave(measurements);
  closeAll(all);
  return { cpu, p99: median(latencies), checkpoints: median(checkpointCosts) };
}

/** Clicks at a steady rate, spread over all pages, each page's a second or more apart. */
async function steadyClicks(server, pages, perSecond, seconds) {
  const latencies = [];
  const waiting = [];
  const before = await server.ask("hub");
  const cpu = await server.cpuOf(async () => {
    const start = performance.now();
    for (let sent = 0; sent < perSecond * seconds; await sleep(1)) {
      for (; sent < ((performance.now() - start) / 1000) * perSecond; sent++) {
        const at = performance.now();
        waiting.push(clicks.pagewire(pages[sent % pages.length]).then(() => latencies.push(performance.now() - at)));
      }
    }
    await Promise.all(waiting);
    await rest(1000);
  });
  const after = await server.ask("hub");
  const count = after.count - before.count;
  return {
    p50: median(latencies),
    p99: quantile(latencies, 0.99),
    cpu: cpu / latencies.length,
    checkpoint: `${figure(((after.ms - before.ms) * 1000) / count)} µs and ${size((after.bytes - before.bytes) / count)}`,
  };
}

export async function memory() {
  const results = {};
  for (const [name, count] of [
    ["floor", 1500],
    ["peer", 1500],
    ["pagewire", 1500],
    ["pagewire", 15_000],
  ]) {
    await withServers([name], async ({ [name]: server }) => {
      const { pages, ...perPage } = await memoryPerPage(server, name === "floor" ? "/echo" : "/counter", count);
      results[`${name} ${count}`] = {
        ...perPage,
        ...(name === "pagewire" && (await steadyClicks(server, pages, scaled(1000, 10), scaled(8, 0.1)))),
      };
      closeAll(pages);
    });
  }
  const [few, many] = [results["pagewire 1500"], results["pagewire 15000"]];
  table(
    "Live memory per idle counter page",
    ["Pagewire", "LiveViewJS", "floor", "target"],
    [
      [
        size(few.live),
        size(results["peer 1500"].live),
        size(results["floor 1500"].live),
        verdict("≤ 5 KB", few.live <= 5000),
      ],
    ],
  );
  const row = (label, show) => [label, show(few), show(many)];
  table(
    "Ten times the pages, at 1,000 clicks a second",
    ["", "1,500 pages", "15,000 pages"],
    [
      row("live memory per page", ({ live }) => size(live)),
      row("resident memory per page", ({ rss }) => size(rss)),
      row("latency, median and p99", ({ p50, p99 }) => `${figure(p50)} ms, ${figure(p99)} ms`),
      row("CPU per click, with its own checkpoint", ({ cpu }) => `${figure(cpu)} µs`),
      row("of which the checkpoint", ({ checkpoint }) => checkpoint),
    ],
  );
  const rows = [];
  for (const path of ["/table?rows=1000", "/virtual?rows=1000", "/virtual?rows=100000"]) {
    await withServers(["pagewire"], async ({ pagewire }) => {
      const { pages, live } = await memoryPerPage(pagewire, path, 100);
      rows.push([`\`${path}\``, size(live)]);
      closeAll(pages);
      await until(async () => pages.every(({ socket }) => socket.readyState === socket.CLOSED), "sockets to close");
    });
  }
  table("Live memory of larger pages", ["page", "per page"], rows);
}

export async function broadcast() {
  const few = await withFreshServers(["floor", "pagewire", "peer"], (servers) =>
    broadcasts(Object.values(servers), 1500),
  );
  // One after the other, since this process could not hold the sockets of both.
  const many = {};
  for (const name of ["floor", "pagewire"])
    many[name] = await withFreshServers([name], (servers) => broadcasts([servers[name]], 15_000));
  const micros = (value) => `${figure(value)} µs`;
  const own = (run, floor) => `${micros(median(run.cpu.pagewire))}, ${figure(median(run.cpu.pagewire) / floor)}×`;
  const floors = [median(few.cpu.floor), median(many.floor.cpu.floor)];
  const runs = [few, many.pagewire];
  table(
    "Broadcast, per recipient",
    ["", "1,500 pages", "15,000 pages", "target"],
    [
      ["floor", ...floors.map(micros), ""],
      [
        "Pagewire",
        ...runs.map((run, at) => own(run, floors[at])),
        verdict("≤ 1.4×", median(few.cpu.pagewire) <= floors[0] * 1.4),
      ],
      ["of which checkpoints", ...runs.map(({ checkpoints }) => micros(checkpoints)), ""],
      [
        "without them",
        ...runs.map((run, at) => `${figure((median(run.cpu.pagewire) - run.checkpoints) / floors[at])}×`),
        "",
      ],
      ["p99 of arrival", ...runs.map(({ p99 }) => `${figure(p99)} ms`), ""],
      [
        "LiveViewJS",
        `${micros(median(few.cpu.peer))}, ${figure(median(few.cpu.peer) / floors[0])}×`,
        "not measured",
        "",
      ],
    ],
  );
}
