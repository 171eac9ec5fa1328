import { basename, join, resolve, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { notFound } from "../../runtime/control-flow.ts";
import { contentTypeOf, fileAnswer, statFile } from "./file-answer.ts";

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
