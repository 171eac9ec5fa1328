import type { Stats } from "node:fs";
import { type FileHandle, open, stat } from "node:fs/promises";
import { basename, join, resolve, sep } from "node:path";
import { fileURLToPath } from "node:url";
import parseRange from "range-parser";
import { notFound } from "../../../runtime/control-flow.ts";
import { errorFields } from "../../foundation/error-fields.ts";
import { contentTypeOf } from "./content-types.ts";

const CHUNK_BYTES = 64 * 1024;

interface FileOptions {
  /** The folder that the path is relative to and may not leave. Give it whenever the path comes from a user. */
  root?: string;
  /** The name under which the browser saves the file, in any script. Default: the file's own. */
  name?: string;
  /** Have the browser save the file rather than show it. */
  download?: boolean;
  /** Default: by the extension of the name. */
  type?: string;
  /** More headers. Unless they say otherwise, `Cache-Control` is `private, no-cache`. */
  headers?: ResponseInit["headers"];
}

/**
 * Streams a file, with an ETag, conditional requests and ranges. Throws `notFound()` if there is no such file.
 *
 * @example
 * export const GET: Endpoint = ({ params, request }) =>
 *   fileResponse(params.path, request, { root: "reports", download: true });
 */
export async function fileResponse(path: string | URL, request: Request, options: FileOptions = {}): Promise<Response> {
  const file = locate(typeof path === "string" ? path : fileURLToPath(path), options.root);
  const stats = file && (await statFile(file));
  if (!stats) throw notFound();
  const name = options.name ?? basename(file);
  const headers = new Headers(options.headers);
  if (options.type || !headers.has("content-type")) {
    headers.set("content-type", options.type ?? contentTypeOf(name.includes(".") ? name : file));
  }
  if (!headers.has("cache-control")) headers.set("cache-control", "private, no-cache");
  if (options.download || options.name) {
    headers.set("content-disposition", `${options.download ? "attachment" : "inline"}; ${nameParameters(name)}`);
  }
  return fileAnswer(file, stats, { method: request.method, headers: Object.fromEntries(request.headers) }, headers);
}

function locate(path: string, root: string | undefined): string | undefined {
  if (root === undefined) return resolve(path);
  const folder = join(resolve(root), sep);
  const file = join(folder, path);
  return file.startsWith(folder) ? file : undefined;
}

/** An ASCII name for every client, and the true one in RFC 8187's encoding where that differs. */
function nameParameters(name: string): string {
  // Direction overrides could make "gpj.exe" read as a picture's name.
  const safe = name.toWellFormed().replace(/[\p{Cc}/\\\u202a-\u202e\u2066-\u2069]/gu, "_");
  const ascii = safe.replace(/[^ -~]|["%]/gu, "_");
  if (ascii === safe) return `filename="${ascii}"`;
  const encoded = encodeURIComponent(safe).replace(/['()*]/g, (mark) => `%${mark.charCodeAt(0).toString(16)}`);
  return `filename="${ascii}"; filename*=UTF-8''${encoded}`;
}

/** Undefined if there is no regular file at the path. */
export async function statFile(path: string): Promise<Stats | undefined> {
  if (path.includes("\0")) return undefined;
  try {
    const stats = await stat(path);
    return stats.isFile() ? stats : undefined;
  } catch (error) {
    if (/^(?:ENOENT|ENOTDIR|ENAMETOOLONG)$/.test(errorFields(error).code ?? "")) return undefined;
    throw error;
  }
}

export interface FileRequest {
  readonly method: string;
  /** By lower-case name. */
  readonly headers: Record<string, string | undefined>;
}

/** Answers with a file, a range of it, or the status that the request's conditions call for. Adds to `headers`. */
export function fileAnswer(path: string, stats: Stats, request: FileRequest, headers: Headers): Response {
  const { size, mtime, mtimeMs } = stats;
  const etag = headers.get("etag") ?? `"${size.toString(36)}-${Math.round(mtimeMs * 1000).toString(36)}"`;
  const modified = mtime.toUTCString();
  headers.set("etag", etag);
  headers.set("last-modified", modified);
  headers.set("accept-ranges", "bytes");
  headers.set("x-content-type-options", "nosniff");

  const reads = request.method === "GET" || request.method === "HEAD";
  const unmet = reads ? unmetCondition(request, etag, Date.parse(modified)) : undefined;
  const range = unmet || request.method !== "GET" ? undefined : rangeOf(request, size, [etag, modified]);
  if (unmet || range === "unsatisfiable") {
    for (const name of ["content-type", "content-encoding", "content-disposition"]) headers.delete(name);
    if (unmet !== 304) headers.set("cache-control", "no-store");
    if (range) headers.set("content-range", `bytes */${size}`);
    return new Response(null, { status: unmet ?? 416, headers });
  }
  const { start, end } = range ?? { start: 0, end: size - 1 };
  if (range) headers.set("content-range", `bytes ${start}-${end}/${size}`);
  headers.set("content-length", String(end + 1 - start));
  const body = request.method === "HEAD" || !size ? null : readBytes(path, start, end + 1);
  return new Response(body, { status: range ? 206 : 200, headers });
}

function unmetCondition({ headers }: FileRequest, etag: string, modified: number): 304 | 412 | undefined {
  const lists = (list: string, own: string): boolean => list.split(",").some((tag) => [own, "*"].includes(tag.trim()));
  const { "if-match": match, "if-none-match": noneMatch } = headers;
  if (match ? !lists(match, etag) : modified > Date.parse(headers["if-unmodified-since"] ?? "")) return 412;
  // A proxy that compresses makes the tag weak, and it is still the same file.
  if (noneMatch) return lists(noneMatch.replaceAll('W/"', '"'), etag.replace(/^W\//, "")) ? 304 : undefined;
  return modified <= Date.parse(headers["if-modified-since"] ?? "") ? 304 : undefined;
}

/** Undefined for the whole file, which also answers a request for several separate ranges. */
function rangeOf(
  { headers }: FileRequest,
  size: number,
  validators: string[],
): { start: number; end: number } | "unsatisfiable" | undefined {
  const { range, "if-range": condition } = headers;
  if (!size || !range?.startsWith("bytes=") || (condition && !validators.includes(condition))) return undefined;
  // Asking for more last bytes than there are means all of them, which the parser takes for a fault.
  const fitted = range.replace(/(?<=[=, ]-)\d+/g, (count) => String(Math.min(Number(count), size)));
  const ranges = parseRange(size, fitted, { combine: true });
  if (ranges === -1) return "unsatisfiable";
  return ranges !== -2 && ranges.length === 1 ? ranges[0] : undefined;
}

/** The file is opened by the first read, so a response that middleware drops holds no descriptor. */
function readBytes(path: string, start: number, end: number): ReadableStream<Uint8Array> {
  let opened: Promise<FileHandle> | undefined;
  let position = start;
  const close = async (): Promise<void> => (await opened?.catch(() => undefined))?.close();
  return new ReadableStream(
    {
      async pull(controller) {
        try {
          opened ??= open(path);
          const chunk = new Uint8Array(Math.min(CHUNK_BYTES, end - position));
          const { bytesRead } = await (await opened).read(chunk, 0, chunk.length, position);
          if (!bytesRead) throw new Error(`${path} became shorter while it was being sent.`);
          position += bytesRead;
          controller.enqueue(chunk.subarray(0, bytesRead));
          if (position < end) return;
          controller.close();
          await close();
        } catch (error) {
          await close();
          throw error;
        }
      },
      cancel: close,
    },
    { highWaterMark: 0 },
  );
}
