// CPU and bytes for one event. The servers take turns round by round, so that a slow spell of the machine hits all alike.
import { http, UNCOMPRESSED } from "../clients.js";
import { withinAMinute, withServers } from "../processes.js";
import { figure, median, ratio, size } from "../report.js";
import { rest, scaled } from "../scale.js";
import { tableByServer } from "./columns.js";
import { ownOrders } from "./pages.js";
import { takingTurns } from "./sessions.js";
import { DEFAULTS, TABLES } from "./work.js";

const PASSES = Number(process.env.PASSES ?? 5);

/** Long enough for the checkpoints and collections that follow at rest. */
const REST_MS = 1500;

/** V8 optimizes only what has run some thousand times, as on a server that has been up for a while. Erlang compiles as it loads. */
async function warmUpV8(server) {
  const session = await takingTurns({ action: "swap", path: ownOrders("rows=25"), pages: 20 })(server);
  for (let round = 0; round < scaled(100); round++) await session.round();
  session.close();
  for (let visit = 0; visit < scaled(300); visit++)
    await http(server, "/orders?rows=25&table=small", { headers: UNCOMPRESSED });
}

function openSessions(work, servers) {
  return Promise.all(
    work.servers.map(async (name) => ({
      server: servers[name],
      ...(await withinAMinute(name, work.open(servers[name], servers))),
    })),
  );
}

function closeSessions(sessions) {
  for (const session of sessions) session.close();
}

async function runRound(work, sessions) {
  const run = ({ server, round }) => withinAMinute(server.name, round());
  if (work.isConcurrent) await Promise.all(sessions.map(run));
  else for (const session of sessions) await run(session);
}

async function warmSessions(work, servers) {
  let sessions = await openSessions(work, servers);
  for (let round = 0; round < scaled(work.warmUp, 0); round++) await runRound(work, sessions);
  if (work.reopens) {
    closeSessions(sessions);
    sessions = await openSessions(work, servers);
    await runRound(work, sessions);
  }
  await rest(REST_MS);
  return sessions;
}

const totalsOf = (sessions) =>
  Promise.all(sessions.map(async ({ server, bytes }) => ({ cpu: await server.ask("cpu"), bytes: bytes() })));

/** Gives each server's milliseconds and bytes for one event, in each pass. */
async function measure(work, servers) {
  const sessions = await warmSessions(work, servers);
  const results = Object.fromEntries(work.servers.map((name) => [name, { ms: [], bytes: [] }]));
  const rounds = scaled(work.rounds);
  for (let pass = 0; pass < scaled(PASSES); pass++) {
    const before = await totalsOf(sessions);
    for (let round = 0; round < rounds; round++) {
      await runRound(work, (pass + round) % 2 ? sessions : sessions.toReversed());
      await rest(work.pauseMs);
    }
    await rest(REST_MS);
    const after = await totalsOf(sessions);
    for (const [index, { server, events }] of sessions.entries()) {
      results[server.name].ms.push((after[index].cpu - before[index].cpu) / 1000 / rounds / events);
      results[server.name].bytes.push((after[index].bytes - before[index].bytes) / rounds / events);
    }
  }
  closeSessions(sessions);
  return results;
}

function cellsOf(results, servers) {
  const cell = (name, { ms, bytes }) => {
    const isCompared = results.liveview && servers[name].kind === "pagewire";
    const share = isCompared ? ` (${figure(ratio(ms, results.liveview.ms))}×)` : "";
    return `${figure(median(ms))} ms${share}, ${size(median(bytes))}`;
  };
  return Object.fromEntries(Object.entries(results).map(([name, result]) => [name, cell(name, result)]));
}

export async function cpuTables({ hasWork, hasServer }) {
  const tables = Object.entries(TABLES).map(([title, works]) => ({
    title,
    works: Object.keys(works)
      .filter(hasWork)
      .map((name) => ({ ...DEFAULTS, ...works[name] }))
      .map((work) => ({ ...work, servers: work.servers.filter(hasServer) })),
  }));
  const names = new Set(tables.flatMap(({ works }) => works.flatMap((work) => work.servers)));
  await withServers([...names], async (servers) => {
    const own = Object.values(servers).filter(({ kind }) => kind === "pagewire");
    await Promise.all(own.map(warmUpV8));
    for (const { title, works } of tables) {
      const rows = [];
      for (const work of works) rows.push({ label: work.label, cells: cellsOf(await measure(work, servers), servers) });
      tableByServer(title, "work", rows);
    }
  });
}
