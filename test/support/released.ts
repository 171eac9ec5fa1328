import { execFileSync } from "node:child_process";
import { cpSync, mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { inject } from "vitest";
import { repository } from "./app-folder.ts";
import { startProcess } from "./process.ts";
import { shareBuild } from "./shared-builds.ts";

/** The release that wrote format 1 of everything. */
export const FIRST_RELEASE = "773bb2a";

/** The release that wrote format 2. */
export const SECOND_RELEASE = "22ac0f2";

/** Makes an app use a release, compiled from this repository's history, until `useThisCheckout`. */
export async function useRelease(root: string, release: string) {
  const installed = join(root, "node_modules/pagewire");
  await shareBuild(release, installed, async () => {
    const source = join(root, "release");
    mkdirSync(source);
    const archive = execFileSync("git", ["archive", release], { cwd: repository, maxBuffer: 2 ** 28 });
    execFileSync("tar", ["-x", "-C", source], { input: archive });
    symlinkSync(join(repository, "node_modules"), join(source, "node_modules"));
    skipTypeCheck(source);
    await startProcess("npm", ["run", "compile"], { cwd: source }).succeeded();
    install(source, installed);
    rmSync(source, { recursive: true });
  });
  writeFileSync(join(root, "package.json"), '{ "type": "module" }');
}

/** Installs a copy of this checkout in an app, and gives the copy's folder. */
export function useThisCheckout(root: string) {
  const installed = join(root, "node_modules/pagewire");
  rmSync(installed, { recursive: true, force: true });
  install(inject("bundledPackage"), installed);
  writeFileSync(join(root, "package.json"), '{ "type": "module" }');
  return installed;
}

/** Makes a copy of the package's source compile without checking its types, which is most of the work. */
export function skipTypeCheck(source: string) {
  const file = join(source, "tsconfig.lib.json");
  const config = JSON.parse(readFileSync(file, "utf8"));
  config.compilerOptions.noCheck = true;
  writeFileSync(file, JSON.stringify(config));
}

function install(from: string, to: string) {
  for (const name of ["lib", "package.json"]) cpSync(join(from, name), join(to, name), { recursive: true });
}
