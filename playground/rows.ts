export interface Row {
  id: number;
  label: string;
}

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

/** Rows with three-word labels, the same for the same ids. */
export function makeRows(firstId: number, count: number): Row[] {
  return Array.from({ length: count }, (_, index) => {
    const id = firstId + index;
    return { id, label: [SIZES, COLOURS, THINGS].map((words) => words[id % words.length]).join(" ") };
  });
}
