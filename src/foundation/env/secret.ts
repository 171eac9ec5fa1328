import { randomBytes } from "node:crypto";
import { existsSync, linkSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import type { Logger } from "../logger.ts";
import { fromEnvFiles } from "./files.ts";

const FILE_VERSION = 1;

/** The folder, in the app's root, for what Pagewire keeps between runs. */
export const PRIVATE_FOLDER = ".pagewire";

/** The secret that seals, followed by the old ones that may still open. */
export function findSecrets(root: string, logger: Logger): string[] {
  const given = process.env.PAGEWIRE_SECRET;
  if (given && given.length < 32) {
    logger.warn({}, "PAGEWIRE_SECRET is short enough to guess. Make one with: openssl rand -base64 32");
  }
  const old = process.env.PAGEWIRE_OLD_SECRETS?.split(",").map((secret) => secret.trim()) ?? [];
  const file = join(root, PRIVATE_FOLDER, "secret");
  if (given && fromEnvFiles.has("PAGEWIRE_SECRET")) old.push(supersededSecret(file, logger));
  return [given || keptSecret(file, logger), ...old.filter(Boolean)];
}

/** An app may have run on a generated secret while the one in its `.env` was not read. Its users stay logged in. */
function supersededSecret(file: string, logger: Logger): string {
  try {
    const secret = parseSecretFile(file);
    logger.info({}, `${file} still opens the sessions that it has sealed. Delete it once they have been renewed.`);
    return secret;
  } catch {
    return "";
  }
}

function keptSecret(file: string, logger: Logger): string {
  if (!existsSync(file)) {
    const secret = randomBytes(32).toString("base64url");
    const draft = `${file}.${randomBytes(6).toString("hex")}`;
    try {
      mkdirSync(dirname(file), { recursive: true, mode: 0o700 });
      writeFileSync(join(dirname(file), ".gitignore"), "*\n");
      writeFileSync(draft, JSON.stringify({ version: FILE_VERSION, secret }), { mode: 0o600 });
      // Of several processes that start at once, one hard link wins, and none can see a half-written file.
      linkSync(draft, file);
    } catch (err) {
      if (!existsSync(file)) {
        logger.warn({ err }, `Cannot write ${file}, so sessions and state end with this process. Set PAGEWIRE_SECRET.`);
        return secret;
      }
    } finally {
      if (existsSync(draft)) rmSync(draft);
    }
  }
  return parseSecretFile(file);
}

function parseSecretFile(file: string): string {
  const text = readFileSync(file, "utf8");
  let stored: { version?: unknown; secret?: unknown } | undefined;
  try {
    stored = JSON.parse(text.replace(/^\ufeff/, ""));
  } catch {
    // The parser's message would quote the secret.
  }
  if (stored?.version === FILE_VERSION && typeof stored.secret === "string" && stored.secret) return stored.secret;
  throw new Error(
    `${file} is damaged, or from a newer Pagewire. Restore it, or set PAGEWIRE_SECRET. Deleting it logs everyone out.`,
  );
}
