import { createHash } from "node:crypto";
import { existsSync, mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { lstat, readdir, rm, utimes } from "node:fs/promises";
import { hostname, tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { errorFields } from "../foundation/error-fields.ts";

const HOST = createHash("sha256").update(hostname()).digest("hex").slice(0, 8);
const NAME = /^pagewire-uploads-(\w{8})-(\d+)-\w{6}$/;

/** A process touches its folder this often. One that another machine or container has left is known by its age. */
const TOUCH_MS = 10 * 60_000;

/** Empty until the first upload. */
let own = "";

function parentFolder(): string {
  return resolve(process.env.PAGEWIRE_UPLOAD_DIR || tmpdir());
}

/** This process's folder, which only its user can enter. Its name says whose it is, for the sweep after a crash. */
function processFolder(): string {
  if (own && existsSync(own)) return own;
  if (!own) {
    process.once("exit", () => rmSync(own, { recursive: true, force: true }));
    setInterval(() => utimes(own, new Date(), new Date()).catch(() => undefined), TOUCH_MS).unref();
  }
  mkdirSync(parentFolder(), { recursive: true });
  own = mkdtempSync(join(parentFolder(), `pagewire-uploads-${HOST}-${process.pid}-`));
  return own;
}

export function createViewFolder(): string {
  return mkdtempSync(join(processFolder(), "view-"));
}

function isRunning(pid: number): boolean {
  try {
    // A container's process has the same id after every restart.
    return pid !== process.pid && process.kill(pid, 0);
  } catch (error) {
    return errorFields(error).code === "EPERM";
  }
}

/** Removes the folders that crashed processes have left. A server calls it as it starts. */
export async function sweepUploadFolders(): Promise<void> {
  for (const name of await readdir(parentFolder()).catch(() => [])) {
    const [, host, pid] = NAME.exec(name) ?? [];
    const folder = join(parentFolder(), name);
    const stats = host && folder !== own && (await lstat(folder).catch(() => undefined));
    if (!stats || stats.uid !== (process.getuid?.() ?? stats.uid)) continue;
    const abandoned = Date.now() - stats.mtimeMs > TOUCH_MS * 6 || (host === HOST && !isRunning(Number(pid)));
    if (abandoned) await rm(folder, { recursive: true, force: true }).catch(() => undefined);
  }
}
