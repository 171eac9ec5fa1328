import { createHash } from "node:crypto";
import { cpSync, existsSync, mkdirSync, mkdtempSync } from "node:fs";
import { rename } from "node:fs/promises";
import { join } from "node:path";
import { inject } from "vitest";

/** Fills `dist` with a copy if another test of this run has built the same `inputs`, and otherwise by calling `build`. */
export async function shareBuild(inputs: unknown, dist: string, build: () => Promise<unknown>) {
  const folder = inject("sharedBuilds");
  const shared = join(folder, createHash("sha256").update(JSON.stringify(inputs)).digest("hex"));
  if (existsSync(shared)) return cpSync(shared, dist, { recursive: true });
  await build();
  mkdirSync(folder, { recursive: true });
  const draft = mkdtempSync(join(folder, "draft-"));
  cpSync(dist, draft, { recursive: true });
  // Of two workers that have built it at once, one wins, and none can see half a copy.
  if (!existsSync(shared)) await rename(draft, shared).catch(() => undefined);
}
