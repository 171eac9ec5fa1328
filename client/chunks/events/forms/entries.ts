import type { AnyEvent } from "../../../events/kinds.ts";

/** What a form would post, with the name of each file in its place. */
export function entries(form: HTMLFormElement, submitter: AnyEvent["submitter"]): string[][] {
  const all = [...new FormData(form, submitter)];
  // The edits that are on their way may enable it.
  if (submitter?.disabled && submitter.name) all.push([submitter.name, submitter.value ?? ""]);
  return all.map(([name, value]) => [name, typeof value === "string" ? value : value.name]);
}
