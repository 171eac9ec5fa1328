import { type Stats, statSync } from "node:fs";

/** Follows symlinks. Undefined for whatever cannot be looked at, such as a missing file, a loop of symlinks or a virtual module. */
export function statsOf(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch {
    return undefined;
  }
}
