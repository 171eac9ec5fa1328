import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { installMissingTools } from "./system-tools.js";

export function setup(project) {
  if (project.config.mode !== "quick") installMissingTools();
  // Reading a machine's extra certificates takes twice as long as the rest of Node's start. Only npm needs them,
  // and `startProcess` gives them back to it.
  process.env.PAGEWIRE_TEST_CA_CERTS ??= process.env.NODE_EXTRA_CA_CERTS ?? "";
  delete process.env.NODE_EXTRA_CA_CERTS;
  const sharedBuilds = mkdtempSync(join(tmpdir(), "pagewire-builds-"));
  // From Node 22 on, each process that a test starts reuses the bytecode of the ones before.
  process.env.NODE_COMPILE_CACHE ??= join(sharedBuilds, "bytecode");
  project.provide("sharedBuilds", sharedBuilds);
  return () => rmSync(sharedBuilds, { recursive: true, force: true });
}
