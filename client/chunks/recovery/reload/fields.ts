import type { Redraw } from "../../../../runtime/protocol.ts";
import type { NamedHole } from "../../../dom/holes.ts";
import type { Rebuilt } from "../reconcile/same-handler.ts";

type Field = HTMLInputElement;

export interface SavedField {
  label: string;
  /** Hashes of what its ancestors show, the nearest first, as far as they hold no namesake of it. */
  surroundings: number[];
  value: string | string[];
  checked: boolean;
  caret: [start: number | null, end: number | null] | false;
  /** It shows something else than its default. */
  changed: boolean;
  unanswered: boolean;
  /** These two are missing where the client was too old to tell. `before` is null unless the user has edited it. */
  before?: string | null;
  listener?: string;
}

/** What a client knows of its fields' edits. */
export type Edits = [before: WeakMap<Element, string>, isUnanswered: (field: Element) => boolean];

const MAX_LEVELS = 4;

function namedHole(node: Node, name: string): NamedHole | undefined {
  return Reflect.get(node, Symbol.for("pagewire"))?.[name];
}

function listenerKeyOf(field: Element): string | undefined {
  for (let node: Element | null = field; node; node = node.parentElement) {
    for (const name of ["@input", "@change", "@blur", "@submit"]) {
      if (namedHole(node, name)?.value) return namedHole(node, name)?.id + name;
    }
  }
  return undefined;
}

function optionsOf(field: Element): HTMLOptionElement[] | undefined {
  return field instanceof HTMLSelectElement ? [...field.options] : undefined;
}

function isChoice({ type }: Field): boolean {
  return type === "checkbox" || type === "radio";
}

function serverValueOf(field: Field): string {
  return String(namedHole(field, ".value")?.value ?? field.defaultValue ?? "");
}

const SELECTOR = "select,textarea,input:not([type=password],[type=hidden],[type=file])";

function fieldsByLabel(): Map<string, Field[]> {
  const groups = new Map<string, Field[]>();
  for (const field of document.querySelectorAll<Field>(SELECTOR)) {
    // Ids from `useId` depend on the order of mounting.
    const label = [field.type, field.name, field.id.replace(/^pw-\d+/, ""), isChoice(field) ? field.value : ""].join();
    if (!groups.get(label)?.push(field)) groups.set(label, [field]);
  }
  return groups;
}

function isField(element: Element): element is Field {
  return element.matches(SELECTOR);
}

function lookOf(element: Element): number {
  const fields = isField(element) ? [element] : [...element.querySelectorAll<Field>(SELECTOR)];
  const text = `${element.textContent}${fields.map(serverValueOf)}`;
  let hash = 0;
  for (let index = 0; index < text.length; index++) hash = (Math.imul(hash, 31) + text.charCodeAt(index)) | 0;
  return hash;
}

function surroundingsOf(field: Field, index: number, namesakes: Field[]): number[] {
  const neighbours = [namesakes[index - 1], namesakes[index + 1]].filter(Boolean);
  const looks: number[] = [];
  for (let node: Element | null = field; node && looks.length < MAX_LEVELS; node = node.parentElement) {
    if (neighbours.some((other) => node?.contains(other))) break;
    looks.push(lookOf(node));
  }
  return looks;
}

export function gatherFields(edits: Edits | undefined): SavedField[] {
  return [...fieldsByLabel()].flatMap(([label, namesakes]) =>
    namesakes.map((field, index): SavedField => {
      const options = optionsOf(field);
      const differs = isChoice(field) ? field.checked !== field.defaultChecked : field.value !== field.defaultValue;
      const fallsToFirst = (option: HTMLOptionElement): boolean =>
        !option.index && !options?.some((each) => each.defaultSelected);
      return {
        label,
        surroundings: surroundingsOf(field, index, namesakes),
        value: options?.flatMap((option) => (option.selected ? [option.value] : [])) ?? field.value,
        checked: field.checked,
        caret: field === document.activeElement && [field.selectionStart, field.selectionEnd],
        changed:
          options?.some((option) => option.selected !== option.defaultSelected && !fallsToFirst(option)) ?? differs,
        unanswered: edits ? edits[1](field) : !!field.closest("[data-pending]"),
        ...(edits && {
          before: edits[0].has(field) ? (edits[0].get(field) ?? "") : null,
          listener: listenerKeyOf(field),
        }),
      };
    }),
  );
}

/** Pairs old fields and new ones of one label. Among several, a field is known by what its row shows, never by its place. */
function pair(saved: SavedField[], fields: Field[]): (Field | undefined)[] {
  if (saved.length === 1 && fields.length === 1) return fields;
  const around = fields.map(surroundingsOf);
  const alike = (a: number[], b: number[]): boolean => {
    const level = Math.min(a.length, b.length) - 1;
    return a[level] === b[level];
  };
  if (saved.length === fields.length && saved.every((old, index) => alike(old.surroundings, around[index])))
    return fields;
  return saved.map(({ surroundings, changed, caret, before }) => {
    if (!changed && !caret && before === null) return undefined;
    const matches = fields.filter((_, index) => alike(surroundings, around[index]));
    const twins = saved.filter((other) => alike(surroundings, other.surroundings));
    return matches.length === 1 && twins.length === 1 ? matches[0] : undefined;
  });
}

/** Whether the user's edit is missing from the field, as opposed to somebody else having changed it since. */
function needsRefill(old: SavedField, field: Field, { lossy }: Redraw, gap: number): boolean {
  const isControlled = namedHole(field, isChoice(field) ? ".checked" : ".value")?.value != null;
  if (old.changed || (gap && typeof old.before === "string")) return !isControlled || old.unanswered || !!gap || lossy;
  return (
    isControlled && lossy && old.before !== null && !isChoice(field) && ["", old.before].includes(serverValueOf(field))
  );
}

function refill({ value, checked, unanswered }: SavedField, field: Field): void {
  const options = optionsOf(field);
  if (options) for (const option of options) option.selected = value.includes(option.value);
  else if (isChoice(field)) field.checked = checked;
  else if (field.value !== value) {
    field.value = `${value}`;
    // A handler hears only of an edit that it has missed, or that its state has lost.
    if (unanswered || namedHole(field, ".value")?.value != null)
      field.dispatchEvent(new Event("input", { bubbles: true }));
  }
}

/** Gives the text for which there is no field any more, or only one that is about another record. */
export function restoreFields(all: SavedField[], [redraw, compare, listenerOf]: Rebuilt, gap: number): string[] {
  const groups = fieldsByLabel();
  const isSame = compare(gap);
  const lost: string[] = [];
  for (const label of new Set(all.map((old) => old.label))) {
    const saved = all.filter((old) => old.label === label);
    pair(saved, groups.get(label) ?? []).forEach((field, index) => {
      const old = saved[index];
      const next = field && listenerOf(field);
      // An older client has told of no listener. Then the field must have the value from the server that it had.
      const fits =
        old.listener && next
          ? isSame(old.listener, next, Infinity)
          : field && (!old.changed || old.surroundings[0] === lookOf(field));
      if (!field || !fits) {
        const isText = typeof old.value === "string" && !/^(?:checkbox|radio),/.test(label);
        if (old.changed && isText && field?.value !== old.value) lost.push(`${old.value}`);
        return;
      }
      if (needsRefill(old, field, redraw, gap)) refill(old, field);
      if (old.caret) field.focus({ preventScroll: true });
      if (old.caret && typeof field.selectionEnd === "number") field.setSelectionRange(...old.caret);
    });
  }
  return lost.filter(Boolean);
}
