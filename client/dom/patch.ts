import {
  BEHIND,
  CALL,
  CHECKPOINT,
  CHECKPOINT_DELTA,
  type Content,
  INSERT,
  MOVE,
  PENDING,
  REMOVE,
  SET,
  SETTLED,
  SIGNAL,
  TEMPLATE,
  type TemplateTree,
  UPDATE,
  UPDATE_SPREAD,
} from "../../runtime/protocol.ts";
import { encode } from "../connection/codec.ts";
import { counts, settle } from "../connection/delivery.ts";
import { line } from "../connection/line.ts";
import { outbox } from "../connection/outbox.ts";
import { keepRadios } from "../fields/radios.ts";
import { touch } from "../fields/sync.ts";
import { runChunk } from "../load-chunk.ts";
import { emit } from "../page.ts";
import { focusAdded } from "./focus.ts";
import { watchAttributes } from "./foreign-changes.ts";
import { setHoleValue, spreadEntry } from "./hole-values.ts";
import { type Hole, holes } from "./holes.ts";
import { moveItem } from "./move.ts";
import { fill, insertItems, parentOf, removeItem } from "./slots.ts";
import { templates } from "./templates.ts";

type Op = (...args: never[]) => unknown;

// In both tables, an op has as many arguments in the frame as its function has parameters.

/** The ops that change the page. Each names a hole first. */
const DOM_OPS: Record<number, Op | undefined> = {
  [SET]: (slot: Hole, content: Content) => fill(slot, content),
  [UPDATE]: (hole: Hole, value: unknown) => setHoleValue(hole, value),
  [UPDATE_SPREAD]: (spread: Hole, name: string, value: unknown) => setHoleValue(spreadEntry(spread, name), value),
  [INSERT]: (list: Hole, before: number, items: unknown[]) =>
    insertItems(list, items, parentOf(list), holes.get(before)?.start ?? list.end ?? null),
  [MOVE]: (item: Hole, before: number) => moveItem(item, holes.get(before)),
  [REMOVE]: (item: Hole) => removeItem(item),
};

const OTHER_OPS: Record<number, Op> = {
  [TEMPLATE]: (tree: TemplateTree) => templates.push([tree, {}]),
  [PENDING]: (event: number) => markRunning(event, true),
  [SETTLED]: (event: number) => markRunning(event, false),
  [CHECKPOINT]: (link: Uint8Array) => {
    line.checkpoint = [];
    addLink(link);
  },
  [CHECKPOINT_DELTA]: addLink,
  [BEHIND]: (lag: number) => {
    line.lag = lag;
  },
  [CALL]: (chunk: string, args: unknown[]) => runChunk(chunk, ...args).catch(reportError),
};

const PARTS_OF_SELECT = ["select", "optgroup", "option"];

export async function applyPatch(frame: unknown[]): Promise<void> {
  const [eventsStarted] = frame as number[];
  const restoreRadios = keepRadios();
  const isAnswer = outbox.size > 0;
  watchAttributes(false);
  for (let at = 1; at < frame.length; ) {
    const code = frame[at++] as number;
    const domOp = DOM_OPS[code];
    const op = domOp ?? OTHER_OPS[code];
    const args = frame.slice(at, at + op.length) as never[];
    at += op.length;
    if (domOp) changeDom(domOp, args);
    else if (code === CALL && (args[1] as unknown[]).length) await op(...args);
    else op(...args);
  }
  line.patches++;
  counts.started += eventsStarted;
  restoreRadios();
  settle();
  watchAttributes(true);
  focusAdded(isAnswer);
  emit("patch");
}

/** Something else has rewritten the nodes that a patch names. The server sends the whole page to reconcile with. */
export function askForRedraw(): void {
  line.damaged = true;
  line.send(encode([SIGNAL, "redraw", null]));
}

function changeDom(op: Op, [id, ...args]: never[]): void {
  if (line.damaged) return;
  line.beforeChange?.();
  try {
    const hole = holes.get(id) as Hole;
    const element = parentOf(hole);
    if (!element.isConnected) throw hole;
    op(hole as never, ...args);
    // A select's value has to be found again among changed options.
    if (PARTS_OF_SELECT.includes(element.localName)) touch(element.closest("select"));
  } catch {
    askForRedraw();
  }
}

function addLink(link: Uint8Array): void {
  // A copy, since it is a window on its whole frame.
  (line.checkpoint as Uint8Array[]).push(link.slice());
  line.lag = 0;
}

function markRunning(event: number, running: boolean): void {
  for (const outgoing of outbox) if (outgoing.number === event) outgoing.running = running;
}
