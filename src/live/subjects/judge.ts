import type { Run } from "../view/run.ts";
import { marksOf } from "./ask-handler.ts";
import { gradeOf, MENTION, markOf, NAME, OTHER, sameValue } from "./marks.ts";
import type { Row } from "./rows.ts";
import { isByPlace, rowOf } from "./rows.ts";
import type { Reading, Subject } from "./subject.ts";

/** What a change of a listener's reading means for the events that were made before the user saw it. */
export type Verdict = "same" | "doubted" | "changed";

export interface Change {
  readonly subject: Subject;
  readonly before: Reading;
  readonly after: Reading;
  /** The user's own event that led to it. Undefined for a timer, a channel or a `load`. */
  readonly cause: Run | undefined;
  /** Its row shows what a sibling showed, or the reverse. */
  readonly shifted: boolean;
}

export function isEdit(cause: Run | undefined): boolean {
  return cause?.name === "@input" || cause?.name === "@change";
}

/** The server has put something else into the field than the user's own edit. */
export function replacesValue({ subject, before, after, cause }: Change): boolean {
  return (
    before.value !== after.value &&
    !(isEdit(cause) && cause?.element === subject.element && cause.hole === subject.hole)
  );
}

/**
 * Most changes must leave earlier events alone: rapid clicks all count, and a page that ticks stays usable. So it takes
 * evidence of another record to drop an event that was merely on its way, and less for one that has waited.
 */
export function judge(change: Change): Verdict {
  const { subject, before, after, cause } = change;
  if (hasMoved(change)) return "changed";
  const lost = before.marks.filter((mark) => !after.marks.includes(mark));
  const verdict = cause ? judgeOwn(change, cause, lost) : judgeForeign(change, lost);
  // A field whose text stays is the same draft, on which the user is typing.
  const keepsDraft = subject.hearsEdits && !replacesValue(change) && !before.look;
  return verdict === "changed" && keepsDraft ? "doubted" : verdict;
}

function hasMoved({ subject, before, after, cause, shifted }: Change): boolean {
  if (before.look === after.look || !before.look) return false;
  const isEditedHere = isEdit(cause) && cause?.element && rowOf(cause.element)?.item === subject.row?.item;
  return !isEditedHere && (shifted || before.rows !== after.rows);
}

/** It no longer names a record that it did. With no names, only a row that has moved tells so. */
export function hasLeftRecord(change: Change): boolean {
  const names = change.before.marks.filter((mark) => gradeOf(mark) <= MENTION);
  return names.length ? names.some((mark) => !change.after.marks.includes(mark)) : hasMoved(change);
}

/** For one that has left its record: its whole row has. A choice that the user makes in the row does not show that. */
export function hasRowLeft(change: Change): boolean {
  const {
    subject: { row },
    cause,
  } = change;
  return hasMoved(change) || (!!row && isByPlace(row) && (cause?.element && rowOf(cause.element))?.item !== row.item);
}

function judgeForeign({ subject, before, after }: Change, lost: number[]): Verdict {
  // What a click does to a record, such as the amount that it charges, counts as much as the record.
  const actsOnRecord = subject.name === "@click" && before.marks.some((mark) => gradeOf(mark) === NAME);
  if (lost.some((mark) => actsOnRecord || gradeOf(mark) !== OTHER)) return "changed";
  return lost.length || before.look !== after.look ? "doubted" : "same";
}

function judgeOwn(change: Change, cause: Run, lost: number[]): Verdict {
  const { subject, before } = change;
  const causeRow = cause.element && rowOf(cause.element);
  const replaced = replacesValue(change);
  if (replaced && cause.name === "@click" && (!cause.hasAwaited || causeRow) && !continuesText(change))
    return "changed";
  if (!lost.some((mark) => gradeOf(mark) === NAME) && !(lost.length && tookChoice(change, cause, causeRow)))
    return "same";
  const isRepeat = cause.element === subject.element && cause.hole === subject.hole;
  if (isRepeat && isEdit(cause) && !before.look) return "same";
  if (cause.hasAwaited || replaced || before.look) return "changed";
  // The user has seen their own edit. Keys that step through records, and clicks along a list, are meant as a series.
  const isSeries = (isRepeat && cause.name.includes("key")) || (causeRow && causeRow.list === subject.row?.list);
  return isEdit(cause) || isSeries ? "same" : "changed";
}

/** The field was emptied, or had something added or cut at one end. */
function continuesText({ before, after }: Change): boolean {
  const [old, next] = [String(before.value ?? ""), String(after.value ?? "")];
  const [shorter, longer] = old.length < next.length ? [old, next] : [next, old];
  return next === "" || (shorter !== "" && (longer.startsWith(shorter) || longer.endsWith(shorter)));
}

/** The listener now reads a value by which the cause had named its own record, as after `setOpen(note.id)`. */
function tookChoice({ before, after }: Change, cause: Run, causeRow: Row | undefined): boolean {
  const names = marksOf(cause.handler, undefined, true).filter((mark) => gradeOf(mark) <= MENTION);
  if (causeRow && !isByPlace(causeRow)) names.push(markOf(NAME, String(causeRow.item.key)));
  return after.marks.some((mark) => !before.marks.includes(mark) && names.some((name) => sameValue(name, mark)));
}
