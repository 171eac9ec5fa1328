// Live memory for each open page, after one action on it.
import { memoryPerPage } from "../memory-per-page.js";
import { withinAMinute, withServers } from "../processes.js";
import { figure, size } from "../report.js";
import { act } from "./actions.js";
import { tableByServer } from "./columns.js";
import { openPages, SHARED_ORDERS } from "./pages.js";

const SERVERS = ["liveview-awake", "liveview-hibernated", "pagewire", "memo"];

const PAGES = {
  counter: { label: "counter", path: "/counter", count: 300, action: "counter", alsoOn: ["floor"] },
  orders: { label: "1,000 rows", path: SHARED_ORDERS, count: 20, action: "select", rows: 1000 },
  form: { label: "form above 200 rows", path: "/form", count: 30, action: "keystroke" },
  dashboard: { label: "dashboard", path: "/dashboard", count: 60, action: "dashboard" },
  chat: { label: "300 messages", path: "/chat", count: 30, action: "append", alsoOn: ["liveview-stream"] },
  board: { label: "board of 100 rows", path: "/board", count: 60 },
};

async function openAndUse(server, { path, action, rows }, count) {
  const pages = await openPages(server, path, count);
  if (action) for (const page of pages) await act(server, action, page, { rows });
  return pages;
}

function cellsOf(results) {
  const awake = results.find(({ server }) => server.name === "liveview-awake");
  const share = (server, live) => (awake && server.kind === "pagewire" ? ` (${figure(live / awake.live)}×)` : "");
  return Object.fromEntries(results.map(({ server, live }) => [server.name, size(live) + share(server, live)]));
}

export async function memoryTable({ hasWork, hasServer }) {
  const kinds = Object.keys(PAGES)
    .filter((name) => hasWork(`memory-${name}`))
    .map((name) => ({ ...PAGES[name], servers: [...SERVERS, ...(PAGES[name].alsoOn ?? [])].filter(hasServer) }));
  const names = new Set(kinds.flatMap((kind) => kind.servers));
  const work = async (servers) => {
    const rows = [];
    // Pages stay open to the end, since memory that is freed would be taken off the next row's.
    const opened = [];
    for (const kind of kinds) {
      const results = await Promise.all(
        kind.servers.map(async (name) => {
          const server = servers[name];
          const open = (count) => withinAMinute(name, openAndUse(server, kind, count));
          return { server, ...(await memoryPerPage(server, open, kind.count)) };
        }),
      );
      opened.push(...results.flatMap(({ pages }) => pages));
      rows.push({ label: kind.label, cells: cellsOf(results) });
    }
    for (const page of opened) page.close();
    tableByServer("Live memory of one open page", "page", rows);
  };
  // The page with a stream is measured in hibernation, which by default would take 15 s.
  await withServers([...names], work, { HIBERNATE_MS: "400" });
}
