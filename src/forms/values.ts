import { createHash } from "node:crypto";
import { isPlainObject } from "../foundation/plain-object.ts";
import { classWithPrototype } from "../values/classes.ts";

/** A form's values are plain objects and arrays. None is ever changed: an edit copies those on the way to its field. */
export type Branch = Record<string, unknown>;

export function isBranch(value: unknown): value is Branch {
  return Array.isArray(value) || isPlainObject(value);
}

/** What comes from the app or goes to it is copied, so that neither side can change the other's. */
export function copyOf<Value>(value: Value): Value {
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) return value.map(copyOf) as Value;
  if (value instanceof Date || value instanceof Map || value instanceof Set) return structuredClone(value);
  if (classWithPrototype(Object.getPrototypeOf(value) ?? Object.prototype)) return value;
  // A row of an ORM is taken for its own properties.
  const entries = Object.entries(value).filter(([, inner]) => inner !== undefined);
  return Object.fromEntries(entries.map(([key, inner]) => [key, copyOf(inner)])) as Value;
}

export function childOf(parent: unknown, key: string): unknown {
  return isBranch(parent) && Object.hasOwn(parent, key) ? parent[key] : undefined;
}

/** A dot in a name goes into an object or an array. */
export function valueAt(values: unknown, name: string): unknown {
  return name.includes(".") ? name.split(".").reduce(childOf, values) : childOf(values, name);
}

/** The values with these changed. Each object is copied once, however many of its fields change. */
export function withValues(values: unknown, changes: Iterable<[name: string, value: unknown]>): Branch {
  const copies = new Set<unknown>();
  function writable(node: unknown, key: string): Branch {
    if (copies.has(node)) return node as Branch;
    const copy = Array.isArray(node) ? node.slice() : isBranch(node) ? { ...node } : /^\d+$/.test(key) ? [] : {};
    copies.add(copy);
    return copy as Branch;
  }
  function write(node: unknown, [key, ...rest]: string[], value: unknown): Branch {
    const branch = writable(node, key);
    const inner = rest.length ? write(childOf(branch, key), rest, value) : value;
    if (inner === undefined && !Array.isArray(branch)) delete branch[key];
    else if (key !== "__proto__") branch[key] = inner;
    return branch;
  }
  let result = values;
  for (const [name, value] of changes) result = write(result, name.split("."), value);
  return result as Branch;
}

/** Equal for values that a user could not tell apart: a field that was never set is the same as an empty one. */
export function canonicalText(value: unknown): string {
  if (value == null || value === false || value === "") return "";
  if (Array.isArray(value)) return value.length ? `[${Array.from(value, canonicalText)}]` : "";
  if (isBranch(value)) {
    const filled = Object.entries(value)
      .map(([key, inner]) => [key, canonicalText(inner)])
      .filter(([, text]) => text);
    return filled.length ? `{${filled.map(([key, text]) => `${JSON.stringify(key)}:${text}`).sort()}}` : "";
  }
  if (typeof value !== "object") return JSON.stringify(String(value));
  if (value instanceof Map || value instanceof Set) return canonicalText([...value]);
  return value instanceof Date
    ? `@${value.getTime()}`
    : canonicalText(classWithPrototype(Object.getPrototypeOf(value))?.save(value));
}

/** Stands for a form's initial values in its state, which would otherwise hold a long text twice. */
export function digestOf(values: unknown): string {
  return createHash("sha1").update(canonicalText(values)).digest("base64").slice(0, 16);
}
