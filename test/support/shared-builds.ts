import { createHash } from "node:crypto";
import { cpSync, existsSync, mkdirSync, rmdirSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { inject } from "vitest";

/**
 * Fills `dist` with a copy if another test of this run has built the same `inputs`, or is building them, and
 * otherwise by calling `build`.
 */
export async function shareBuild(inputs: unknown, dist: string, build: () => Promise<unknown>) {
  const shared = join(inject("sharedBuilds"), createHash("sha256").update(JSON.stringify(inputs)).digest("hex"));
  // Only the worker that has made this folder goes on, so none can see half a copy.
  const lock = `${shared}.lock`;
  while (!mkdirSync(lock, { recursive: true })) await sleep(50);
  try {
    if (existsSync(shared)) return cpSync(shared, dist, { recursive: true });
    await build();
    cpSync(dist, shared, { recursive: true });
  } finally {
    rmdirSync(lock);
  }
}
