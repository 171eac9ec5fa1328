import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { work } from "./app-folder.ts";
import { bundlePackage } from "./bundled-package.ts";
import { installMissingTools } from "./system-tools.js";

export async function setup(project) {
  if (project.config.mode !== "quick") installMissingTools();
  // Reading a machine's extra certificates takes twice as long as the rest of Node's start. Only npm needs them,
  // and `startProcess` gives them back to it.
  process.env.PAGEWIRE_TEST_CA_CERTS ??= process.env.NODE_EXTRA_CA_CERTS ?? "";
  delete process.env.NODE_EXTRA_CA_CERTS;
  const sharedBuilds = mkdtempSync(join(tmpdir(), "pagewire-builds-"));
  // From Node 22 on, each process that a test starts reuses the bytecode of the ones before.
  process.env.NODE_COMPILE_CACHE ??= join(sharedBuilds, "bytecode");
  project.provide("sharedBuilds", sharedBuilds);
  mkdirSync(work, { recursive: true });
  const bundledPackage = mkdtempSync(join(work, "run-"));
  await bundlePackage(bundledPackage);
  project.provide("bundledPackage", bundledPackage);
  return () => {
    for (const folder of [sharedBuilds, bundledPackage]) rmSync(folder, { recursive: true, force: true });
  };
}
