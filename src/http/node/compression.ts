import type { IncomingMessage } from "node:http";
import type { Transform } from "node:stream";
import { promisify } from "node:util";
import { brotliCompress, constants, createBrotliCompress, createGzip, gzip } from "node:zlib";
import { isCompressibleType } from "../content/content-types.ts";
import { acceptedEncodings, type Encoding } from "../content/encodings.ts";

export type Headers = Record<string, string | string[]>;

/** A smaller answer fits one packet as it is. */
export const MIN_COMPRESSED_BYTES = 1024;

/** Quick settings: a higher quality costs a page several times its render, for a tenth fewer bytes. */
const BROTLI = { [constants.BROTLI_PARAM_QUALITY]: 2, [constants.BROTLI_PARAM_LGWIN]: 18 };
const GZIP_LEVEL = 4;

const whole = { br: promisify(brotliCompress), gzip: promisify(gzip) };

/** Whether an answer is text that nothing has promised the bytes of. */
export function mayCompress(status: number, headers: Headers): boolean {
  const type = String(headers["content-type"]).split(";")[0].trim().toLowerCase();
  const isPromised =
    ["content-encoding", "content-range", "accept-ranges"].some((name) => name in headers) ||
    /^"/.test(String(headers.etag));
  if (isPromised || status === 204 || status === 304 || /no-transform/i.test(String(headers["cache-control"])))
    return false;
  return type !== "text/event-stream" && isCompressibleType(type);
}

export function encodingFor({ headers }: IncomingMessage): Encoding | undefined {
  // Another site could learn a secret in a user's page from how well its own guesses compress with it.
  if (headers.cookie && headers["sec-fetch-site"] === "cross-site") return undefined;
  return acceptedEncodings(headers["accept-encoding"])[0];
}

export function compressWhole(bytes: Uint8Array, encoding: Encoding): Promise<Buffer> {
  return encoding === "br" ? whole.br(bytes, { params: BROTLI }) : whole.gzip(bytes, { level: GZIP_LEVEL });
}

/** Each piece goes out as it comes, since a stream may be slow. */
export function compressor(encoding: Encoding): Transform {
  return encoding === "br"
    ? createBrotliCompress({ params: BROTLI, flush: constants.BROTLI_OPERATION_FLUSH })
    : createGzip({ level: GZIP_LEVEL, flush: constants.Z_SYNC_FLUSH });
}
