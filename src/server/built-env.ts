import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join, relative, resolve } from "node:path";
import { loadEnvFiles } from "../foundation/env/files.ts";
import { defaultLogger } from "../foundation/logger.ts";

/** Where a build's `.env` files are, from its folder. It holds none of their values. */
interface EnvRecord {
  folder: string | false;
  mode: string;
}

const recordOf = (dist: string): string => join(dist, "server", "env.json");

/** In a file of its own, since the primary of several workers loads none of the build's modules. */
export function recordEnv(dist: string, envDir: string | false, mode: string): void {
  const record: EnvRecord = { folder: envDir && (relative(dist, envDir) || "."), mode };
  writeFileSync(recordOf(dist), JSON.stringify(record));
}

export function loadBuiltEnv(dist: string): void {
  const file = recordOf(dist);
  const { folder, mode }: EnvRecord = existsSync(file)
    ? JSON.parse(readFileSync(file, "utf8"))
    : { folder: "..", mode: "production" };
  if (folder) loadEnvFiles(resolve(dist, folder), mode, (message) => defaultLogger(false).warn({}, message));
}
