import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { parseSync } from "vite";
import { repository } from "../support/app-folder.ts";

/** What each entry point of the compiled package exports: its values as Node finds them, and its other declarations. */
export async function readEntryPoints() {
  const manifest = JSON.parse(readFileSync(join(repository, "package.json"), "utf8"));
  const entryPoints: Record<string, { values: string[]; types: string[] }> = {};
  for (const [subpath, files] of Object.entries<{ types: string; default: string }>(manifest.exports)) {
    if (subpath === "./package.json") continue;
    const values = Object.keys(await import(pathToFileURL(join(repository, files.default)).href)).sort();
    const { module } = parseSync(files.types, readFileSync(join(repository, files.types), "utf8"));
    const declared = module.staticExports.flatMap(({ entries }) =>
      // An `export *` has no name, and shows as a type that nobody expects.
      entries.map(({ exportName }) => (exportName.kind === "Default" ? "default" : (exportName.name ?? "*"))),
    );
    const types = declared.filter((name) => !values.includes(name)).sort();
    entryPoints[`pagewire${subpath.slice(1)}`] = { values, types };
  }
  return entryPoints;
}
