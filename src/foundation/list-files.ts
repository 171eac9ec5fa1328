import { readdirSync, realpathSync } from "node:fs";
import { join } from "node:path";
import { statsOf } from "./stats-of.ts";

/**
 * The files below a folder, as relative paths with forward slashes. Symbolic links are followed, except broken ones and
 * those that lead back up. Node's own recursive functions differ in this from version to version.
 */
export function listFiles(folder: string, above: string[] = []): string[] {
  const real = realpathSync(folder);
  if (above.includes(real)) return [];
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const path = join(folder, entry.name);
    const target = entry.isSymbolicLink() ? statsOf(path) : entry;
    if (target?.isDirectory()) return listFiles(path, [...above, real]).map((name) => `${entry.name}/${name}`);
    return target?.isFile() ? entry.name : [];
  });
}
