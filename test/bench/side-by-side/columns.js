import { table } from "../report.js";

const TITLES = {
  floor: "floor",
  svelte: "Svelte 5",
  react: "React 19",
  liveview: "LiveView",
  "liveview-awake": "LiveView, awake",
  "liveview-hibernated": "LiveView, hibernated",
  "liveview-stream": "LiveView with a stream",
  pagewire: "Pagewire",
  memo: "with `memo: true`",
};

/** Prints `rows` of `{ label, cells }`, where `cells` are by server. Only a server that has a cell gets a column. */
export function tableByServer(title, corner, rows) {
  if (!rows.length) return;
  const names = Object.keys(TITLES).filter((name) => rows.some(({ cells }) => cells[name]));
  table(
    title,
    [corner, ...names.map((name) => TITLES[name])],
    rows.map(({ label, cells }) => [label, ...names.map((name) => cells[name] ?? "")]),
  );
}
