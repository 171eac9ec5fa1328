import { type Stats, statSync } from "node:fs";

/** Follows links. Undefined for whatever cannot be looked at, such as a missing file, a circle of links or a virtual module. */
export function statsOf(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch {
    return undefined;
  }
}
