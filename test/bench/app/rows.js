// The data and its changes, the same for the pages and for checking their replies.
const SIZES = ["tiny", "narrow", "broad", "hollow", "sturdy", "ancient", "polished", "crooked", "gentle"];
const COLOURS = ["amber", "teal", "crimson", "olive", "violet", "ivory", "navy"];
const THINGS = [
  "kettle",
  "ladder",
  "compass",
  "violin",
  "lantern",
  "anchor",
  "saddle",
  "barrel",
  "quilt",
  "oar",
  "bell",
];

const LABELS = Array.from({ length: 693 }, (_, n) =>
  [SIZES, COLOURS, THINGS].map((words) => words[n % words.length]).join(" "),
);

export const labelOf = (id) => LABELS[id % LABELS.length];

export function makeRows(firstId, count) {
  const rows = new Array(count);
  for (let index = 0; index < count; index++) rows[index] = { id: firstId + index, label: labelOf(firstId + index) };
  return rows;
}

/** Adds a mark, or takes it off, so that labels stay their usual length. */
export function marked(row) {
  return { ...row, label: row.label.endsWith("!") ? row.label.slice(0, -4) : `${row.label} !!!` };
}

export const changes = {
  create: (rows, count) => makeRows((rows.at(-1)?.id ?? 0) + 1, count),
  swap: (rows) => rows.with(1, rows.at(-2)).with(-2, rows[1]),
  rename: (rows) => rows.with(500, marked(rows[500])),
  tenth: (rows) => rows.map((row, index) => (index % 10 ? row : marked(row))),
};
