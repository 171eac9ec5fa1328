// Many connected pages: memory, broadcast, latency and checkpoints.
import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import { clicks } from "./clicks.js";
import { FIRST_HOLE, joinMany } from "./clients.js";
import { memoryPerPage } from "./memory-per-page.js";
import { until, withFreshServers, withServers } from "./processes.js";
import { figure, interleave, median, quantile, size, table } from "./report.js";
import { rest, scaled } from "./scale.js";

const closeAll = (clients) => clients.forEach((client) => void client.socket.terminate());

/** Pagewire keeps its last patch, here the first checkpoint, until the next heartbeat confirms it. */
const HEARTBEAT_WAIT_MS = 22_500;

const memoryOf = (server, path, count, idleMs) =>
  memoryPerPage(server, (pages) => joinMany(server, path, pages), count, idleMs);

async function broadcastOnce(server, pages, number) {
  const start = performance.now();
  const arrivals = pages.map(async (page, index) => {
    const { frame } = await (index
      ? page.next()
      : server.name === "floor"
        ? page.ask(Buffer.from([132, 0, 0, 3, number % 24]))
        : page.event(FIRST_HOLE));
    // The publisher hears of its own event as well, before or after the message.
    if (!index && server.name === "pagewire") await page.next();
    assert.equal(server.name === "floor" ? frame[4] : frame[3], server.name === "floor" ? number % 24 : number);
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
  const withPages = (count) =>
    withServers(["pagewire"], async ({ pagewire }) => {
      const { pages, ...perPage } = await memoryOf(pagewire, "/counter", count, HEARTBEAT_WAIT_MS);
      const clicking = await steadyClicks(pagewire, pages, scaled(1000, 10), scaled(8, 0.1));
      closeAll(pages);
      return { ...perPage, ...clicking };
    });
  const few = await withPages(1500);
  const many = await withPages(15_000);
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
      const { pages, live } = await memoryOf(pagewire, path, 100);
      rows.push([`\`${path}\``, size(live)]);
      closeAll(pages);
      await until(async () => pages.every(({ socket }) => socket.readyState === socket.CLOSED), "sockets to close");
    });
  }
  table("Live memory of larger pages", ["page", "per page"], rows);
}

export async function broadcast() {
  const few = await withFreshServers(["floor", "pagewire"], (servers) => broadcasts(Object.values(servers), 1500));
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
    ["", "1,500 pages", "15,000 pages"],
    [
      ["floor", ...floors.map(micros)],
      ["Pagewire", ...runs.map((run, at) => own(run, floors[at]))],
      ["of which checkpoints", ...runs.map(({ checkpoints }) => micros(checkpoints))],
      [
        "without them",
        ...runs.map((run, at) => `${figure((median(run.cpu.pagewire) - run.checkpoints) / floors[at])}×`),
      ],
      ["p99 of arrival", ...runs.map(({ p99 }) => `${figure(p99)} ms`)],
    ],
  );
}
