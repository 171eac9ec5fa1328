import {
  CALL,
  CHECKPOINT,
  type Content,
  INSERT,
  MOVE,
  PENDING,
  REMOVE,
  SET,
  SIGNAL,
  TEMPLATE,
  type TemplateTree,
  UPDATE,
  UPDATE_SPREAD,
} from "../runtime/protocol.ts";
import { setValue, spreadEntry } from "./attributes.ts";
import { encode } from "./codec.ts";
import { feature } from "./features.ts";
import { hasEdits, recentEdits, touch } from "./fields.ts";
import { watchAttributes } from "./foreign.ts";
import { type Hole, holes } from "./holes.ts";
import { link } from "./link.ts";
import { counts, settle } from "./outbox.ts";
import { outbox } from "./outgoing.ts";
import { emit } from "./page.ts";
import { fill, insertItems, moveItem, parentOf, removeItem } from "./slots.ts";
import { templates } from "./templates.ts";

/** How many arguments each op has. */
const ARITY = [2, 2, 3, 3, 2, 1, 1, 1, 1, 1, 2];

export async function applyPatch(frame: unknown[]): Promise<void> {
  watchAttributes(false);
  for (let at = 1; at < frame.length; at += 1 + ARITY[frame[at] as number]) {
    const op = frame[at] as number;
    const first = frame[at + 1];
    const second = frame[at + 2];
    if (op < TEMPLATE) {
      try {
        if (!link.damaged) change(op, holes.get(first as number) as Hole, second, frame[at + 3]);
      } catch {
        askForRedraw();
      }
    } else if (op === TEMPLATE) templates.push([first as TemplateTree, {}]);
    else if (op === CALL) await feature(first as string, ...(second as unknown[])).catch(reportError);
    else if (op === CHECKPOINT) {
      link.checkpoint = first as string;
      for (const field of recentEdits) if (!hasEdits(field)) recentEdits.delete(field);
    } else for (const outgoing of outbox) if (outgoing.number === first) outgoing.running = op === PENDING;
  }
  counts.started += frame[0] as number;
  settle();
  watchAttributes(true);
  emit("patch");
}

/** Something else has rewritten the nodes that a patch names. The server sends the whole page to reconcile with. */
export function askForRedraw(): void {
  link.damaged = true;
  link.send(encode([SIGNAL, "redraw", null]));
}

function change(op: number, hole: Hole, first: unknown, second: unknown): void {
  const element = parentOf(hole);
  if (!element.isConnected) throw hole;
  if (op === SET) fill(hole, first as Content);
  else if (op === UPDATE) setValue(hole, first);
  else if (op === UPDATE_SPREAD) setValue(spreadEntry(hole, first as string), second);
  else if (op === MOVE) moveItem(hole, holes.get(first as number));
  else if (op === REMOVE) removeItem(hole);
  else if (op === INSERT) {
    insertItems(hole, second as unknown[], element, holes.get(first as number)?.start ?? hole.end ?? null);
  }
  // A select's value has to be found again among changed options.
  if (/^(select|opt)/.test(element.localName)) touch(element.closest("select"));
}
