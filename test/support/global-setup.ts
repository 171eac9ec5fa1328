import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { installMissingTools } from "./system-tools.js";

export function setup(project) {
  if (project.config.mode !== "quick") installMissingTools();
  const sharedBuilds = mkdtempSync(join(tmpdir(), "pagewire-builds-"));
  project.provide("sharedBuilds", sharedBuilds);
  return () => rmSync(sharedBuilds, { recursive: true, force: true });
}
