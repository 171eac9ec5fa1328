import type { ServerResponse } from "node:http";
import { pipeline } from "node:stream/promises";
import { setImmediate as nextTurn } from "node:timers/promises";
import { drained } from "../../foundation/drained.ts";
import { type Answer, knownBody } from "../../routing/answer.ts";
import type { Encoding } from "../content/encodings.ts";
import { finishReading } from "../request/body.ts";
import {
  compressor,
  compressWhole,
  encodingFor,
  type Headers,
  MIN_COMPRESSED_BYTES,
  mayCompress,
} from "./compression.ts";
import type { Exchange } from "./exchange.ts";

export function isEventStream(answer: Answer): boolean {
  return answer instanceof Response && !!answer.headers.get("content-type")?.startsWith("text/event-stream");
}

/** Writes an answer to Node's response. Rejects if a streamed body fails; a client that goes away is no failure. */
export async function writeAnswer(
  answer: Answer,
  response: ServerResponse,
  exchange: Exchange,
  compress: boolean,
): Promise<void> {
  const headers = headersOf(answer, response);
  const body = answer instanceof Response ? knownBody(answer) : answer.body;
  const bytes = typeof body === "string" ? Buffer.from(body) : body;
  const size = bytes === undefined ? Number(headers["content-length"] ?? Infinity) : (bytes?.length ?? 0);
  const varies =
    compress && size >= MIN_COMPRESSED_BYTES && answer.body !== null && mayCompress(answer.status, headers);
  const encoding = varies ? encodingFor(response.req) : undefined;
  // A 304 replaces the stored answer's headers, and cannot tell whether that one was compressed.
  if (varies || (compress && answer.status === 304 && headers.vary)) varyByEncoding(headers, response);
  if (bytes !== undefined) {
    if (encoding) headers["content-encoding"] = encoding;
    return writeWhole(
      answer.status,
      headers,
      bytes && encoding ? await compressWhole(bytes, encoding) : bytes,
      response,
    );
  }
  const stream = answer instanceof Response ? answer.body : null;
  if (stream && encoding && response.req.method !== "HEAD")
    return writeCompressed(answer.status, headers, piecesOf(stream, exchange.signal), encoding, response);
  response.writeHead(answer.status, headers);
  // A stream of events may be slow to send its first.
  if (isEventStream(answer)) response.flushHeaders();
  if (response.req.method === "HEAD") await stream?.cancel();
  else if (stream) for await (const piece of piecesOf(stream, exchange.signal)) await write(piece, response);
  end(response, null);
}

function varyByEncoding(headers: Headers, response: ServerResponse): void {
  const names = [headers.vary ?? response.getHeader("vary") ?? []].flat();
  if (!/\baccept-encoding\b/i.test(names.join())) headers.vary = [...names, "accept-encoding"].join(", ");
}

function headersOf(answer: Answer, response: ServerResponse): Headers {
  if (!(answer instanceof Response)) return { ...answer.headers };
  const headers: Headers = Object.fromEntries(answer.headers);
  const cookies = answer.headers.getSetCookie();
  if (cookies.length) headers["set-cookie"] = [response.getHeader("set-cookie") ?? [], cookies].flat().map(String);
  return headers;
}

/** Most bodies that come as a stream are one piece, and many of those too small to gain. */
async function writeCompressed(
  status: number,
  headers: Headers,
  pieces: AsyncGenerator<Uint8Array>,
  encoding: Encoding,
  response: ServerResponse,
): Promise<void> {
  const { value: first = new Uint8Array() } = await pieces.next();
  const second = pieces.next();
  const isWhole = (await Promise.race([second, nextTurn()]))?.done;
  if (isWhole && first.length < MIN_COMPRESSED_BYTES) return writeWhole(status, headers, first, response);
  const { "content-length": _, ...others } = headers;
  response.writeHead(status, { ...others, "content-encoding": encoding });
  async function* all(): AsyncGenerator<Uint8Array> {
    yield first;
    const { done, value } = await second;
    if (!done) yield value;
    yield* pieces;
  }
  await pipeline(all, compressor(encoding), async (compressed: AsyncIterable<Uint8Array>) => {
    for await (const piece of compressed) await write(piece, response);
  });
  end(response, null);
}

function writeWhole(status: number, headers: Headers, bytes: Uint8Array | null, response: ServerResponse): void {
  const length = status === 204 || status === 304 ? undefined : { "content-length": bytes?.length ?? 0 };
  end(response.writeHead(status, { ...headers, ...length }), bytes);
}

/** Node's `pipeline` would do, but from Node 24 on it never cancels a stream whose client has already left. */
async function* piecesOf(body: ReadableStream, signal: AbortSignal): AsyncGenerator<Uint8Array> {
  const reader = body.getReader();
  const cancel = (): void => void reader.cancel(signal.reason).catch(() => undefined);
  signal.addEventListener("abort", cancel);
  try {
    while (!signal.aborted) {
      const { done, value } = await reader.read();
      if (done) break;
      yield value;
    }
  } catch (error) {
    if (!signal.aborted) throw error;
  } finally {
    cancel();
  }
}

/** Resolves when there is room for more, or the client has left. */
async function write(piece: Uint8Array, response: ServerResponse): Promise<void> {
  if (!response.write(piece) && !response.destroyed) await drained(response);
}

function end(response: ServerResponse, last: Uint8Array | null): void {
  const { complete, headers, socket } = response.req;
  const hasBody = headers["transfer-encoding"] !== undefined || Number(headers["content-length"]) > 0;
  if (hasBody && !complete && !socket.destroyed) finishReading(response.req);
  response.end(last);
}
