import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

/** Systems cut a longer path of a Unix socket short, without a word. */
export const MAX_SOCKET_PATH_BYTES = 100;

export function socketPath(folder: string, name: string): string {
  return join(process.platform === "win32" ? "\\\\?\\pipe" : "", folder, name);
}

/** A folder that only this user can enter, until this process exits. */
export function privateFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), "pagewire-"));
  process.once("exit", () => rmSync(folder, { recursive: true, force: true }));
  return folder;
}
