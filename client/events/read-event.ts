import { BARE, EVENT } from "../../runtime/protocol.ts";
import { line } from "../connection/line.ts";
import type { Outgoing } from "../connection/outbox.ts";
import type { Hole } from "../dom/holes.ts";
import { optionsOf } from "../dom/holes.ts";
import { CHOICE_TYPES, editedAt, groupOf, hasEdits, typing, unsentEdits } from "../fields/edits.ts";
import { touch } from "../fields/sync.ts";
import { controlOf } from "./disabled.ts";
import { dataOf } from "./event-data.ts";
import { CHANGING, isStreaming, LEAVING } from "./kinds.ts";

/** Makes what is sent for an event. From now on that protects the edits which it carries. */
export function readEvent(hole: Hole, event: Event): Outgoing {
  const { type } = event;
  const target = event.target instanceof Element ? event.target : document.documentElement;
  const control = (type !== "submit" && target.closest("input,select,textarea,button")) || target;
  const isBare = optionsOf(hole).bare || hole.value === BARE;
  const frame = eventFrame(hole, isBare ? undefined : dataOf(event, control, hole.element as Element));
  const fields = fieldsOf(type, control);
  // Text is typed for the record that the page showed at its first letter.
  const seen = Math.min(line.patches, ...fields.filter(hasEdits).map((field) => editedAt.get(field) ?? line.patches));
  const outgoing: Outgoing = {
    frame,
    hole,
    type,
    fields,
    seen,
    shown: line.patches,
    delayed: true,
    control: controlOf(event),
  };
  takeEdits(outgoing, changesValue(type, control), commitsText(hole, event, control));
  return outgoing;
}

/** As short as it can be: a spread's entry is a click unless the frame names another. */
export function eventFrame({ id, inSpread, name }: Hole, data: unknown): unknown[] {
  if (inSpread && name !== "@click") return [EVENT, id, data, name];
  return data ? [EVENT, id, data] : [EVENT, id];
}

/** The fields whose values an event is about. */
function fieldsOf(type: string, control: Element): Element[] {
  if (type !== "submit") return isStreaming(type) ? [] : groupOf(control);
  return [...document.querySelectorAll<HTMLInputElement>("input,select,textarea")].filter(
    ({ form }) => form === control,
  );
}

function changesValue(type: string, control: Element): boolean {
  return CHANGING.includes(type) || (type === "click" && CHOICE_TYPES.includes((control as HTMLInputElement).type));
}

/** A submit, or Enter. An ancestor that hears every key is not there to take the text. */
function commitsText(hole: Hole, event: Event, control: Element): boolean {
  const isEnter = (event as KeyboardEvent).key === "Enter";
  return event.type === "submit" || (isEnter && (!!optionsOf(hole).keys || hole.element === control));
}

function takeEdits(outgoing: Outgoing, changes: boolean, commits: boolean): void {
  const { fields = [], type = "" } = outgoing;
  for (const field of fields) {
    const carriesEdit = (changes || commits || LEAVING.includes(type)) && unsentEdits.delete(field);
    if (changes || carriesEdit) {
      outgoing.edits = [...(outgoing.edits ?? []), field];
      touch(field, true);
    }
  }
  if (commits && fields.includes(typing.field as Element)) {
    outgoing.typedIn = typing.field as HTMLInputElement;
    outgoing.typedText = outgoing.typedIn.value;
  }
}
