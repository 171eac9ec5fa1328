import { isUtf8 } from "node:buffer";
import { brotliDecompressSync, constants } from "node:zlib";

/** These describe one connection, and are wrong on the next. */
export const HOP_BY_HOP = /^(?:connection|keep-alive|proxy-.*|te|trailer|transfer-encoding|upgrade|http2-settings)$/;

/** What `fetch` decodes in every version of Node. */
const ALWAYS_DECODED = /^(?:(?:x-gzip|gzip|deflate|br)\s*(?:,\s*|$))+$/;

const SAMPLE_BYTES = 1024;

const rewritten = new WeakSet<Response>();

/**
 * Makes a response from `fetch`, or one with the headers of such, fit to be sent on. `fetch` decodes a body and leaves the
 * headers as they were, so its encoding and length no longer hold.
 */
export function makeForwardable(response: Response): Response | Promise<Response> {
  const { headers } = response;
  const mayBeForwarded = response.url || headers.has("date") || headers.has("content-encoding");
  return mayBeForwarded && !rewritten.has(response) ? rewrite(response) : response;
}

async function rewrite(response: Response): Promise<Response> {
  const headers = new Headers(response.headers);
  const fetched = response.url !== "";
  const named =
    headers
      .get("connection")
      ?.toLowerCase()
      .split(/\s*,\s*/) ?? [];
  for (const [name] of response.headers) if (HOP_BY_HOP.test(name) || named.includes(name)) headers.delete(name);
  const encoding = headers.get("content-encoding")?.toLowerCase() ?? "";
  let { body } = response;
  let decoded = fetched && ALWAYS_DECODED.test(encoding);
  // A part of an encoded body does not start as a whole one does.
  if (encoding && !decoded && body && response.status !== 206) {
    const [start, whole] = await peek(body);
    body = whole;
    decoded = !mayStart(encoding.split(",").at(-1)?.trim(), start);
  }
  if (decoded) headers.delete("content-encoding");
  // Headers with a date are another server's, and the body that was put to them may have been changed.
  if (decoded || (!fetched && headers.has("date"))) headers.delete("content-length");
  if (decoded && headers.get("etag")?.startsWith('"')) headers.set("etag", `W/${headers.get("etag")}`);
  const result = new Response(body, { status: response.status, statusText: response.statusText, headers });
  rewritten.add(result);
  return result;
}

async function peek(body: ReadableStream): Promise<[start: Buffer, whole: ReadableStream]> {
  const reader = body.getReader();
  const { value: first } = await reader.read();
  const whole = new ReadableStream({
    start: (controller) => (first ? controller.enqueue(first) : undefined),
    async pull(controller) {
      const { done, value } = await reader.read();
      if (done) controller.close();
      else controller.enqueue(value);
    },
    cancel: (reason) => reader.cancel(reason),
  });
  return [Buffer.from((first ?? "").slice(0, SAMPLE_BYTES)), whole];
}

/** Whether a body in this encoding can start with these bytes. */
function mayStart(encoding: string | undefined, start: Buffer): boolean {
  const startsWith = (hex: string): boolean => hex.startsWith(start.toString("hex", 0, hex.length / 2));
  if (encoding === "gzip" || encoding === "x-gzip") return startsWith("1f8b");
  if (encoding === "zstd") return startsWith("28b52ffd");
  // Deflate may come with no header, and Brotli has none. But neither comes out as text.
  if (encoding === "deflate") return !isText(start);
  if (encoding !== "br") return true;
  try {
    const output = brotliDecompressSync(start, { finishFlush: constants.BROTLI_OPERATION_FLUSH });
    return output.length > 0 || !isText(start);
  } catch {
    return false;
  }
}

/** The sample may end inside a character. */
function isText(start: Buffer): boolean {
  const isPrintable = start.every((byte) => byte >= 32 || "\t\n\r".includes(String.fromCharCode(byte)));
  return start.length > 1 && isPrintable && [0, 1, 2, 3].some((cut) => isUtf8(start.subarray(0, start.length - cut)));
}
