import { errorFields } from "../foundation/error-fields.ts";
import { encodeValue } from "../values/encode.ts";
import { isRecord } from "../values/structural-sharing.ts";

const MAX_DEPTH = 32;

/** Equal values have equal texts, in every process and whatever the order of their properties. */
function textOf(value: unknown, depth: number): string {
  if (typeof value === "string") return JSON.stringify(value);
  if (value == null || typeof value === "number" || typeof value === "boolean") return String(value);
  if (depth > MAX_DEPTH) throw new RangeError(`objects that are nested more than ${MAX_DEPTH} deep`);
  if (Array.isArray(value)) return `[${value.map((item) => textOf(item, depth + 1))}]`;
  if (!isRecord(value)) return `<${encodeValue(value).toString("base64")}>`;
  const names = Object.keys(value).filter((name) => value[name] !== undefined);
  return `{${names.sort().map((name) => `${JSON.stringify(name)}:${textOf(value[name], depth + 1)}`)}}`;
}

/** One line for each argument, so that the key of the first few starts the key of them all. */
export function keyOf(name: string, args: unknown[]): string {
  let key = "";
  try {
    for (let index = args.findLastIndex((arg) => arg !== undefined); index >= 0; index--)
      key = `${textOf(args[index], 0)}\n${key}`;
  } catch (cause) {
    const problem = `The arguments of the query "${name}" must be plain data, and they hold ${errorFields(cause).message}.`;
    throw new TypeError(problem, { cause });
  }
  return key;
}

export function firstOf(key: string): string {
  return key.slice(0, key.indexOf("\n") + 1);
}
