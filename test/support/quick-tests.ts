import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";

/** Whether a test file needs a browser, Redis or nginx. All of them are found through system-tools.ts. */
export function needsSystemTools(file: string, seen = new Set<string>()): boolean {
  if (file.endsWith("system-tools.ts")) return true;
  if (seen.has(file) || !file.startsWith("test/")) return false;
  seen.add(file);
  const imports = readFileSync(file, "utf8").matchAll(/^(?:import (?!type )[^;]*?|\} )from "(\.[^"]+)";$/gm);
  return [...imports].some(([, path]) => needsSystemTools(join(dirname(file), path), seen));
}
