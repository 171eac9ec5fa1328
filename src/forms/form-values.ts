import type { StandardSchemaV1 } from "@standard-schema/spec";

/** What a control holds, before the schema has seen it. */
export type FieldValue = string | number | boolean | string[] | undefined;

/** By field name, where a dot goes into an object or an array: `address.city`, `items.0.name`. */
export type FlatValues = Record<string, FieldValue>;

export type Errors = Record<string, string>;

export type FieldKind = "text" | "number" | "checkbox" | "many";

/** The value of a field from the strings that the browser has for its name. */
export function readField(kind: FieldKind, entries: string[]): FieldValue {
  if (kind === "many") return entries;
  if (kind === "checkbox") return entries.length > 0;
  if (kind === "number") return entries[0]?.trim() ? Number(entries[0]) : undefined;
  return entries[0];
}

export function flattenValues(value: unknown, path = "", flat: FlatValues = {}): FlatValues {
  const isStrings = Array.isArray(value) && value.every((item) => typeof item === "string");
  if (typeof value !== "object" || value === null || isStrings || value instanceof Date) {
    if (path)
      flat[path] = value instanceof Date ? value.toISOString().slice(0, 10) : ((value ?? undefined) as FieldValue);
  } else for (const [name, inner] of Object.entries(value)) flattenValues(inner, path ? `${path}.${name}` : name, flat);
  return flat;
}

/** The names come from the app's own `field()` calls and initial values, never from the browser. */
export function nestValues(flat: FlatValues): unknown {
  const root: Record<string, unknown> = {};
  for (const [name, value] of Object.entries(flat)) {
    const parts = name.split(".");
    let at = root;
    for (const [index, part] of parts.slice(0, -1).entries()) {
      if (!Object.hasOwn(at, part) || typeof at[part] !== "object") at[part] = /^\d+$/.test(parts[index + 1]) ? [] : {};
      at = at[part] as Record<string, unknown>;
    }
    if (value !== undefined) at[parts.at(-1) as string] = value;
  }
  return root;
}

/** The first message for each field. An issue that is about no field is listed under "". */
export function errorsOf(issues: readonly StandardSchemaV1.Issue[], fields: Iterable<string>): Errors {
  const names = [...fields];
  const errors: Errors = {};
  for (const { path = [], message } of issues) {
    const own = path.map((part) => String(typeof part === "object" ? part.key : part)).join(".");
    // An issue with one item of a multiple choice belongs to the choice.
    const field = names.find((name) => own === name || own.startsWith(`${name}.`));
    errors[field ?? own] ??= message;
    // Nothing on the page may show it, and the form would seem to ignore the submit.
    if (field === undefined && own) errors[""] ??= `${own}: ${message}`;
  }
  return errors;
}
