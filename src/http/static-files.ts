import { readdirSync, readFileSync } from "node:fs";
import { join, relative, sep } from "node:path";
import { lookup } from "mrmime";
import { INTERNAL_PATH } from "../../runtime/protocol.ts";
import type { Responder } from "./respond.ts";

/** Serves the files that are in a folder at start-up. */
export function staticFiles(folder: string, prefix = "/"): Responder {
  const files = new Map<string, string>();
  for (const entry of readdirSync(folder, { recursive: true, withFileTypes: true })) {
    const file = join(entry.parentPath, entry.name);
    if (entry.isFile()) files.set(prefix + relative(folder, file).replaceAll(sep, "/"), file);
  }
  return (path) => {
    const file = files.get(decodeURIComponent(path));
    if (!file) return undefined;
    const cache = path.startsWith(INTERNAL_PATH, 1) ? "public, max-age=31536000, immutable" : "no-cache";
    const headers = { "content-type": lookup(file) ?? "application/octet-stream", "cache-control": cache };
    return { status: 200, headers, body: readFileSync(file) };
  };
}
