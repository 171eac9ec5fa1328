import { type Edit, HTML, MARKUP_NAME } from "../../../runtime/protocol.ts";
import { line } from "../../connection/line.ts";
import { setHoleValue, spreadEntry } from "../../dom/hole-values.ts";
import { type Hole, holes, nodesOf } from "../../dom/holes.ts";
import { askForRedraw } from "../../dom/patch.ts";
import { fill, parentOf } from "../../dom/slots.ts";

const sources = new WeakMap<Hole, string>();

function edited(old: string, [start, removed, end, added]: Edit): string {
  if (start + end && old.length !== start + removed + end) throw new Error("Something else has changed the text.");
  return old.slice(0, start) + added + old.slice(old.length - end);
}

function editText(slot: Hole, edit: Edit): void {
  // The parser divides a long text among several nodes.
  const nodes = (slot.start ? nodesOf(slot).slice(1, -1) : [...parentOf(slot).childNodes]) as Text[];
  const text = edited(nodes.map(({ data }) => data).join(""), edit);
  // In place, so that what the user has selected stays.
  if (nodes.length === 1) nodes[0].replaceData(edit[0], edit[1], edit[3]);
  else fill(slot, text);
}

function apply(hole: Hole, edit: Edit, name: string | undefined): void {
  if (name === MARKUP_NAME) {
    sources.set(hole, edited(sources.get(hole) ?? "", edit));
    fill(hole, [HTML, sources.get(hole)]);
  } else if (hole.name) {
    const own = name ? spreadEntry(hole, name) : hole;
    setHoleValue(own, edited((own.value ?? own.element?.getAttribute(own.name as string)) as string, edit));
  } else editText(hole, edit);
}

/** Changes a part of a long text, so that one which grows costs only its growth. */
export default function edit(
  id: number,
  start: number,
  removed: number,
  end: number,
  added: string,
  name?: string,
): void {
  if (line.damaged) return;
  try {
    const hole = holes.get(id) as Hole;
    if (!parentOf(hole).isConnected) throw hole;
    apply(hole, [start, removed, end, added], name);
  } catch {
    askForRedraw();
  }
}
