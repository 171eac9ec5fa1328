import { holeContent, lastSent, type Sent, wireValue } from "../diff/patch-content.ts";
import { FIXED_LISTENER } from "../elements/template.ts";
import { LIST } from "../protocol.ts";
import { COMPONENT, ITEMS, TEXT, textOf } from "../tree/nodes.ts";
import type { Tree } from "../tree/tree.ts";
import { isPart, type Part, shownValue } from "./shape.ts";

/** What `toContent` would give for the node that a part stands for. */
export function contentOf(part: Part, values: unknown[], tree: Tree, sent: Sent): unknown {
  if (part.kind === COMPONENT) return contentOf(part.child, values, tree, sent);
  if (part.kind === TEXT) return wireValue(textOf(values[part.slot]));
  if (part.kind === ITEMS) {
    const list: unknown[] = [LIST];
    for (const item of part.items) list.push(null, contentOf(item, values, tree, sent));
    return list;
  }
  const { template, cells } = part;
  const last = lastSent(template, tree, sent);
  const content: unknown[] = new Array(template.sentValues + 1);
  content[0] = last.number;
  for (let index = 0, at = 1; index < cells.length; index++) {
    if (template.kinds[index] === FIXED_LISTENER) continue;
    const cell = cells[index];
    const before = last.values[index];
    last.values[index] = isPart(cell) ? undefined : shownValue(cell, values);
    content[at++] = isPart(cell)
      ? contentOf(cell, values, tree, sent)
      : holeContent(template.holes[index], last.values[index], before);
  }
  return content;
}
