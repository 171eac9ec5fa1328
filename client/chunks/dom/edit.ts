import { type Edit, HTML, MARKUP_NAME } from "../../../runtime/protocol.ts";
import { type ChildHole, elementOf, type Hole, holes, isChildHole, nodesOf } from "../../dom/holes.ts";
import { expected, isText } from "../../dom/nodes.ts";
import { defineChunk } from "../../loader/chunks.ts";
import { fill } from "../../patches/child-holes.ts";
import { setHoleValue, spreadEntry } from "../../patches/hole-values.ts";
import { changeHole } from "../../patches/patch.ts";

const sources = new WeakMap<Hole, string>();

function edited(old: string, [start, removed, end, added]: Edit): string {
  if (start + end && old.length !== start + removed + end) throw new Error("Something else has changed the text.");
  return old.slice(0, start) + added + old.slice(old.length - end);
}

function editText(hole: ChildHole, edit: Edit): void {
  // The parser divides a long text among several nodes.
  const nodes = hole.start ? nodesOf(hole).slice(1, -1) : [...elementOf(hole).childNodes];
  const text = edited(nodes.map(({ nodeValue }) => nodeValue).join(""), edit);
  const [first] = nodes;
  const [start, removed, , added] = edit;
  // In place, so that what the user has selected stays.
  if (nodes.length === 1 && isText(first)) first.replaceData(start, removed, added);
  else fill(hole, text);
}

function apply(hole: Hole, edit: Edit, name: string | undefined): void {
  if (!isChildHole(hole)) {
    const own = name ? spreadEntry(hole, name) : hole;
    setHoleValue(own, edited(`${own.value ?? own.element.getAttribute(own.name)}`, edit));
  } else if (name === MARKUP_NAME) {
    sources.set(hole, edited(sources.get(hole) ?? "", edit));
    fill(hole, [HTML, sources.get(hole)]);
  } else editText(hole, edit);
}

// Changes a part of a long text, so that one which grows costs only its growth.
defineChunk("edit", (id, start, removed, end, added, name) =>
  changeHole(id, () => apply(expected(holes.get(id)), [start, removed, end, added], name)),
);
