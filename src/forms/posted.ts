import type { StandardSchemaV1 } from "@standard-schema/spec";
import type { MountedElement } from "../../runtime/tree/nodes.ts";
import { visitTags } from "../../runtime/tree/visit-tags.ts";
import type { Run } from "../live/view/run.ts";
import { prefixesOf } from "./checker.ts";
import type { Draft } from "./draft.ts";
import { rowsAt } from "./draft.ts";
import type { Field } from "./fields.ts";
import { readText, textOf } from "./fields.ts";
import type { FormOptions } from "./types.ts";
import { valueAt, withValues } from "./values.ts";

/** What reading a submit needs of its form. */
interface Posted {
  readonly draft: Draft;
  readonly fields: ReadonlyMap<string, Field>;
  readonly options: FormOptions<StandardSchemaV1>;
}

/**
 * The draft with what a submit has sent, which is the truth: without scripts no input event has told of it. A field that
 * sends what it was showing keeps its value, which may be a date or a number that its text only approximates.
 */
export function withPosted({ draft, fields, options }: Posted, formData: FormData, run: Run | undefined): Draft {
  const sent = new Map<string, string[]>();
  for (const [name, entry] of formData) if (!sent.get(name)?.push(String(entry))) sent.set(name, [String(entry)]);
  const disabled = disabledControls(run?.listener?.element);
  const changes: [string, unknown][] = [];
  const typed = { ...draft.typed };
  for (const [id, field] of fields) {
    const { name, kind } = field;
    const entries = sent.get(name) ?? [];
    const value = valueAt(draft.values, name);
    // A disabled control sends nothing. From any other checkbox or multiple choice, nothing is an answer.
    if (kind === "checkbox") {
      if (!disabled.has(name) && !!value !== entries.length > 0) changes.push([name, !value]);
    } else if (kind === "many") {
      const had = Array.isArray(value) ? value : [];
      const stays = had.filter(
        (choice) => disabled.has(field.choices.size ? `${name}=${choice}` : name) || disabled.has(`=${choice}`),
      );
      const chosen = inOrderOf(field, [...new Set([...entries, ...stays])]);
      if (String(chosen) !== String(had)) changes.push([name, chosen]);
    } else if (
      !entries.length ||
      kind === "list" ||
      (kind === "custom" && (run?.number || typeof (value ?? "") !== "string"))
    )
      continue;
    else if (entries[0] !== asSent(field, textOf(field, value, typed[id], options))) {
      const [next, text] = readText(field, entries[0], false, [value, typed[id]], options);
      changes.push([name, next]);
      if (text) typed[id] = text;
      else delete typed[id];
    }
  }
  return changes.length ? { ...draft, values: withValues(draft.values, changes), typed } : draft;
}

export function isInList({ fields }: Posted, id: string): boolean {
  return prefixesOf(id).some((prefix) => fields.get(prefix)?.kind === "list");
}

/** Whether a plain post is from a page with more or fewer rows than `initial` has by now. */
export function postsOtherRows(form: Posted, formData: FormData, { listener }: Run): boolean {
  const names = new Set(formData.keys());
  const lengths = new Map<string, number>();
  const disabled = disabledControls(listener?.element);
  for (const [id, { name, kind, type }] of form.fields) {
    if (kind === "list") lengths.set(name, rowsAt(form.draft, name).length);
    const alwaysPosts = (kind === "text" || kind === "number") && type !== "select" && !disabled.has(name);
    if (alwaysPosts && !names.has(name) && isInList(form, id)) return true;
  }
  return [...names].some((name) =>
    prefixesOf(name).some(
      (list) => Number.parseInt(name.slice(list.length + 1), 10) >= (lengths.get(list) ?? Infinity),
    ),
  );
}

/** A browser leaves out or changes the line breaks of what a control was given. */
function asSent({ type }: Field, text: string): string {
  return text.replace(/\r\n?|\n/g, type === "textarea" || type === "hidden" ? "\n" : "");
}

export function inOrderOf({ choices }: Field, chosen: string[]): string[] {
  const order = [...choices];
  return chosen.toSorted((a, b) => order.indexOf(a) - order.indexOf(b));
}

/** For each disabled control of a form, its name, and its name and value joined by "=". An option has no name. */
function disabledControls(form: MountedElement | undefined): Set<string> {
  const found = new Set<string>();
  visitTags(form, (tag, attribute, isDisabled) => {
    const name = attribute("name") ?? "";
    if (!isDisabled || !(name || tag === "option")) return;
    found.add(String(name)).add(`${name}=${attribute(".value") ?? attribute("value")}`);
  });
  return found;
}
