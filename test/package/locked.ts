import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { repository, writeNested } from "../support/app-folder.ts";

export const readJson = (folder, name) => JSON.parse(readFileSync(join(folder, name), "utf8"));

const locked = readJson(repository, "package-lock.json").packages;
const registry = execFileSync("npm", ["config", "get", "registry"], { encoding: "utf8" }).trim().replace(/\/$/, "");

/** What a package cannot do without, and what it has for each platform. */
function needs({ dependencies, optionalDependencies, peerDependencies = {}, peerDependenciesMeta = {} }) {
  const peers = Object.keys(peerDependencies).filter((name) => !peerDependenciesMeta[name]?.optional);
  return [...Object.keys({ ...dependencies, ...optionalDependencies }), ...peers];
}

/**
 * Writes a lock file with this checkout's versions of what Pagewire and the folder's tools need. So a new release of one
 * cannot fail the run, and npm need not read each package's list of versions, which is most of an install's work.
 */
export function lockVersions(folder) {
  const manifest = readJson(folder, "package.json");
  const packages = { "": manifest };
  function add(name, parent = "") {
    const path = join(parent, "node_modules", name);
    if (!locked[path]) return parent && add(name, parent.slice(0, parent.lastIndexOf("node_modules/")));
    if (packages[path]) return;
    const resolved = `${registry}/${name}/-/${name.split("/").at(-1)}-${locked[path].version}.tgz`;
    packages[path] = { resolved, ...locked[path] };
    for (const needed of needs(locked[path])) add(needed, path);
  }
  const tools = Object.keys(manifest.devDependencies ?? {});
  for (const name of [...needs(readJson(repository, "package.json")), ...tools]) add(name);
  writeNested(join(folder, "package-lock.json"), JSON.stringify({ lockfileVersion: 3, packages }));
}
