import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";

/** What a test file imports, itself or through other files of test/. */
function importsOf(file: string, seen = new Set<string>()): string[] {
  if (seen.has(file)) return [];
  seen.add(file);
  // An import may also stand in the text of a test's app.
  const source = file.startsWith("test/") && existsSync(file) ? readFileSync(file, "utf8") : "";
  for (const [, path] of source.matchAll(/^(?:import (?!type )[^;]*?|\} )from "([^"]+)";$/gm))
    importsOf(path.startsWith(".") ? join(dirname(file), path) : path, seen);
  return [...seen];
}

/** Whether a test file needs a browser, Redis or nginx. All of them are found through system-tools.js. */
export function needsSystemTools(file: string): boolean {
  return importsOf(file).includes("test/support/system-tools.js");
}

/** Whether a test file runs Pagewire in its own process, where it may leave settings and globals behind. */
export function runsPagewire(file: string): boolean {
  return importsOf(file).some((path) => /^(?:pagewire|(?:src|lib|client)\/|runtime\/(?!protocol))/.test(path));
}
