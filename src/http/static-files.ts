import { createHash } from "node:crypto";
import type { Stats } from "node:fs";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { INTERNAL_PATH } from "../../runtime/protocol.ts";
import { listFiles } from "../foundation/list-files.ts";
import { textAnswer } from "../routing/answer.ts";
import { contentTypeOf, isCompressible } from "./content/content-types.ts";
import { acceptedEncodings, EXTENSIONS } from "./content/encodings.ts";
import { fileAnswer, statFile } from "./content/file-response.ts";
import type { Responder } from "./respond.ts";

/** A larger file's ETag comes from its size and time, as reading all of it would hold up its first request. */
const MAX_HASHED_BYTES = 1024 * 1024;

interface StaticFile {
  readonly path: string;
  hashed?: { mtimeMs: number; size: number; etag: string };
}

/** Serves the files that are in a folder at start-up. A request only picks from that list, and never builds a path. */
export function staticFiles(folder: string, prefix = "/"): Responder {
  const files = new Map<string, StaticFile>();
  for (const file of listFiles(folder)) {
    const [path, name] = [join(folder, file), prefix + file];
    if (!/\/\.(?!well-known\/)/.test(name)) files.set(name.normalize(), { path });
  }
  return (path, incoming) => {
    const name = path.includes("%") ? decodeURIComponent(path).normalize() : path;
    const plain = files.get(name);
    if (!plain || path.includes("%2F")) return undefined;
    if (incoming.method !== "GET" && incoming.method !== "HEAD") {
      return textAnswer(incoming.method === "OPTIONS" ? 200 : 405, "Allowed: GET,HEAD", { allow: "GET, HEAD" });
    }
    const headers = new Headers({
      "content-type": contentTypeOf(name),
      "cache-control": name.startsWith(INTERNAL_PATH, 1) ? "public, max-age=31536000, immutable" : "no-cache",
    });
    let file = plain;
    if (isCompressible(name) && Object.values(EXTENSIONS).some((ending) => files.has(name + ending))) {
      headers.set("vary", "Accept-Encoding");
      // A range refers to the bytes of the file itself.
      const accepted = incoming.headers.range ? [] : acceptedEncodings(incoming.headers["accept-encoding"]);
      for (const encoding of accepted) {
        const encoded = files.get(name + EXTENSIONS[encoding]);
        if (!encoded) continue;
        headers.set("content-encoding", encoding);
        file = encoded;
        break;
      }
    }
    return statFile(file.path).then(async (stats) => {
      if (!stats) return undefined;
      if (stats.size <= MAX_HASHED_BYTES) headers.set("etag", await contentTag(file, stats));
      return fileAnswer(file.path, stats, incoming, headers);
    });
  };
}

/** From the content, so that it is the same on every server and after every build. */
async function contentTag(file: StaticFile, { mtimeMs, size }: Stats): Promise<string> {
  if (file.hashed?.mtimeMs !== mtimeMs || file.hashed.size !== size) {
    const hash = createHash("sha256").update(await readFile(file.path));
    file.hashed = { mtimeMs, size, etag: `"${hash.digest("base64url").slice(0, 22)}"` };
  }
  return file.hashed.etag;
}
