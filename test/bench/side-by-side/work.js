// The work whose CPU is measured, by table and by the name that `ONLY` picks.
import { TOKENS } from "../app/chat.js";
import { UNCOMPRESSED } from "../clients.js";
import { scaled } from "../scale.js";
import { ownOrders } from "./pages.js";
import { awaitingRows, gettingHtml, loading, takingTurns, watching } from "./sessions.js";

const PAGEWIRE = ["pagewire", "memo"];
const BOTH = ["liveview", ...PAGEWIRE];

/** `rounds` make one pass, and `pauseMs` follows each. `warmUp` is the number of rounds before the first pass. */
export const DEFAULTS = { servers: BOTH, rounds: 5, warmUp: 10, pauseMs: 100 };

function onOrders(action, { rows = 1000, pages = 10, kit = false } = {}) {
  return takingTurns({ action, path: ownOrders(`rows=${rows}${kit ? "&kit" : ""}`), pages, rows });
}

const EVENTS = {
  counter: {
    label: "a click on a counter",
    servers: ["floor", ...BOTH],
    open: takingTurns({ action: "counter", path: "/counter", pages: 50 }),
    warmUp: 200,
  },
  select: { label: "select one of 1,000 rows", open: onOrders("select") },
  kit: { label: "the same with the kit", servers: PAGEWIRE, open: onOrders("select", { kit: true }) },
  swap: { label: "swap two, and read all again", open: onOrders("swap") },
  create: { label: "create 1,000 rows", open: onOrders("create"), rounds: 2, warmUp: 3 },
  huge: {
    label: "create 10,000 rows",
    servers: PAGEWIRE,
    open: onOrders("create", { rows: scaled(10_000, 10), pages: 2 }),
    rounds: 1,
    warmUp: 1,
  },
  keystroke: {
    label: "a keystroke in a 30-field form above 200 rows",
    open: takingTurns({ action: "keystroke", path: "/form", pages: 20 }),
    warmUp: 50,
  },
  dashboard: {
    label: "one number on a dashboard",
    open: takingTurns({ action: "dashboard", path: "/dashboard", pages: 40 }),
    warmUp: 100,
  },
  append: {
    label: "append to 300 messages",
    servers: ["liveview-stream", ...BOTH],
    open: takingTurns({ action: "append", path: "/chat", pages: 20 }),
    rounds: 3,
    warmUp: 30,
    // Warming up makes the thread longer.
    reopens: true,
  },
  token: {
    label: "one streamed token there",
    servers: ["floor", "liveview-stream", ...BOTH],
    open: takingTurns({ action: "token", path: "/chat", pages: 1, eventsPerAction: TOKENS.length }),
    rounds: 1,
    warmUp: 1,
    // A round is mostly waiting.
    isConcurrent: true,
  },
  viewers: { label: "one change to 500 viewers", servers: ["floor", ...BOTH], open: watching, rounds: 4, warmUp: 4 },
};

const VISITS = { rounds: 15, warmUp: 20, pauseMs: 20 };

const LOADS = {
  html: {
    ...VISITS,
    label: "first HTML",
    servers: ["floor", "svelte", "react", ...BOTH],
    open: gettingHtml(UNCOMPRESSED),
  },
  compressed: { ...VISITS, label: "the same, compressed", servers: PAGEWIRE, open: gettingHtml() },
  load: { ...VISITS, label: "whole load: HTML and joining", open: loading, rounds: 10 },
};

const SUSPENSE = {
  "suspense-200": { label: "200 rows", servers: PAGEWIRE, open: awaitingRows(scaled(200, 2)), rounds: 3, warmUp: 5 },
  "suspense-2000": {
    label: "2,000 rows",
    servers: PAGEWIRE,
    open: awaitingRows(scaled(2000, 20)),
    rounds: 1,
    warmUp: 1,
  },
};

export const TABLES = {
  "One event": EVENTS,
  "Loading 1,000 rows": LOADS,
  "A `<Suspense>` in each row, per row": SUSPENSE,
};
