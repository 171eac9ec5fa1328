import type { Attributes } from "../../../runtime/elements/generic-element.ts";
import { LISTENER, SPREAD } from "../../../runtime/elements/template.ts";
import type { Redraw } from "../../../runtime/protocol.ts";
import { LISTENER_PREFIX } from "../../../runtime/protocol.ts";
import { isMounted } from "../../../runtime/tree/event-targets.ts";
import type { MountedElement } from "../../../runtime/tree/nodes.ts";
import type { Tree } from "../../../runtime/tree/tree.ts";
import type { Run } from "../view/run.ts";
import type { View } from "../view/view.ts";
import type { Change } from "./judge.ts";
import { hasLeftRecord, hasRowLeft, judge, replacesValue } from "./judge.ts";
import { isByPlace, isInLongKeyedRow, isLong, Looks, rowOf } from "./rows.ts";
import type { Reading } from "./subject.ts";
import { Subject } from "./subject.ts";

/** How many listeners a checkpoint tells of. Past it, the key of a long list's row also stands for the lists in that row. */
const MAX_SUBJECTS = 2000;

/** A listener as a checkpoint has it: its id and name, its digest, and the patch since which that has held. */
export type SavedSubject = [listener: string, digest: number, since: number];

/** How a render has changed the subjects: not at all, by new or fewer listeners alone, or for one that was there. */
export type Drift = "none" | "listeners" | "meaning";

/**
 * Knows which records the listeners of one view are about, so that an event acts on what the user saw or on nothing.
 * An id names an element, and an element can come to stand for another record: docs/state.md has the rules.
 */
export class Subjects {
  /** In the order of their ids. */
  private all: Subject[] = NONE;
  /** Elements from this id on have not been looked at. */
  private nextId = 0;

  /** Call it after each render. `patch` is the number of the patch that will show the result. */
  update(view: Pick<View, "tree" | "call">, patch: number, cause: Run | undefined): Drift {
    const { tree } = view;
    const had = this.all;
    if (had.some(({ element }) => !isMounted(element))) this.all = had.filter(({ element }) => isMounted(element));
    const changes = this.reread(cause);
    for (const change of changes) {
      const { subject } = change;
      const verdict = judge(change);
      if (verdict === "changed") subject.changedAt = patch;
      if (verdict !== "same") subject.doubtedAt = patch;
      if (replacesValue(change)) subject.replacedAt = patch;
      if (subject.name === "@submit" && hasLeftRecord(change))
        view.call("forms", subject.id, hasRowLeft(change), cause?.element === subject.element);
    }
    if (tree.nextId !== this.nextId) this.addNew(tree);
    return changes.length ? "meaning" : this.all === had ? "none" : "listeners";
  }

  private reread(cause: Run | undefined): Change[] {
    const looks = new Looks();
    const changes: (Change & { shifted: boolean })[] = [];
    for (const subject of this.all) {
      const before = subject.reading;
      const after = subject.read(looks);
      if (!after || after === before) continue;
      subject.reading = after;
      const same = before.look === after.look && before.value === after.value && sameMarks(before.marks, after.marks);
      if (!same) changes.push({ subject, before, after, cause, shifted: false });
    }
    if (!changes.length) return changes;
    const moved = changes.filter(({ before, after }) => before.look !== after.look);
    const oldLooks = new Set(moved.map(({ before }) => before.look));
    const newLooks = new Set(moved.map(({ after }) => after.look));
    for (const change of moved) change.shifted = oldLooks.has(change.after.look) || newLooks.has(change.before.look);
    return changes;
  }

  private addNew(tree: Tree): void {
    const looks = new Looks();
    const added: Subject[] = [];
    for (const element of tree.targets.from(this.nextId)) {
      const row = rowOf(element);
      if (row && !isByPlace(row) && isLong(row.list)) continue;
      if (row && this.all.length + added.length > MAX_SUBJECTS && isInLongKeyedRow(row.list)) continue;
      element.template.holes.forEach(({ kind, name }, hole) => {
        if (kind < LISTENER) return;
        // A spread may get its click handler later, as when a button is enabled.
        const names = kind === SPREAD ? listenersIn(element, hole) : [name];
        for (const each of names) added.push(new Subject(element, hole, each, row));
      });
    }
    for (const subject of added) subject.reading = subject.read(looks) as Reading;
    if (added.length) this.all = this.all.concat(added);
    this.nextId = tree.nextId;
  }

  /** The tree is about to get new ids. */
  clear(): void {
    this.all = NONE;
  }

  find(id: number, name: string): Subject | undefined {
    return this.all.find((subject) => subject.id === id && subject.name === name);
  }

  /** Those that are about something, or have been. */
  save(): SavedSubject[] {
    let telling = this.all.filter(({ digest, doubtedAt }) => digest || doubtedAt);
    // A listener that is left out is in doubt after a rebuild, so rows go last.
    if (telling.length > MAX_SUBJECTS) telling = telling.sort((a, b) => +!!a.row - +!!b.row).slice(0, MAX_SUBJECTS);
    return telling.map((subject) => [subject.id + subject.name, subject.digest, subject.doubtedAt]);
  }

  /** For the browser to compare by. It gets no digest, from which it could guess a value that the page does not show. */
  compareWith(saved: SavedSubject[]): Pick<Redraw, "before" | "after"> {
    const numbers = new Map([[0, 0]]);
    const numberOf = (digest: number): number => numbers.get(digest) ?? numbers.set(digest, numbers.size).size - 1;
    return {
      before: Object.fromEntries(saved.map(([listener, digest, since]) => [listener, [numberOf(digest), since]])),
      after: Object.fromEntries(
        this.all.map((each) => [each.id + each.name, [numberOf(each.digest), each.isInKeyedRow]]),
      ),
    };
  }
}

const NONE: Subject[] = [];

function sameMarks(a: number[], b: number[]): boolean {
  return a.length === b.length && a.every((mark, index) => mark === b[index]);
}

function listenersIn({ template, values }: MountedElement, hole: number): string[] {
  const names = Object.keys(values[hole] as Attributes).filter((name) => name[0] === LISTENER_PREFIX);
  return template.tag === "button" && !names.includes("@click") ? [...names, "@click"] : names;
}
