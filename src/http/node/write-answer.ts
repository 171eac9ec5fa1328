import { once } from "node:events";
import type { ServerResponse } from "node:http";
import { type Answer, knownBody, type PlainAnswer } from "../../routing/answer.ts";
import type { Exchange } from "./exchange.ts";
import { finishReading } from "./request-body.ts";

type Headers = Record<string, string | string[]>;

export function isEventStream(answer: Answer): boolean {
  return answer instanceof Response && !!answer.headers.get("content-type")?.startsWith("text/event-stream");
}

/** Writes an answer to Node's response. Rejects if a streamed body fails; a client that goes away is no failure. */
export async function writeAnswer(answer: Answer, response: ServerResponse, exchange: Exchange): Promise<void> {
  if (!(answer instanceof Response)) return writeWhole(answer.status, answer.headers, answer.body, response);
  const headers: Headers = Object.fromEntries(answer.headers);
  const cookies = answer.headers.getSetCookie();
  if (cookies.length) headers["set-cookie"] = [response.getHeader("set-cookie") ?? [], cookies].flat() as string[];
  const body = knownBody(answer);
  if (body !== undefined) return writeWhole(answer.status, headers, body, response);
  response.writeHead(answer.status, headers);
  // A stream of events may be slow to send its first.
  if (isEventStream(answer)) response.flushHeaders();
  if (response.req.method === "HEAD") await answer.body?.cancel();
  else if (answer.body) await writeStream(answer.body, response, exchange.signal);
  end(response, null);
}

function writeWhole(status: number, headers: Headers, body: PlainAnswer["body"], response: ServerResponse): void {
  const bytes = typeof body === "string" ? Buffer.from(body) : body;
  const length = status === 204 || status === 304 ? undefined : { "content-length": bytes?.length ?? 0 };
  end(response.writeHead(status, { ...headers, ...length }), bytes);
}

/** Node's `pipeline` would do, but from Node 24 on it never cancels a stream whose client has already left. */
async function writeStream(body: ReadableStream, response: ServerResponse, signal: AbortSignal): Promise<void> {
  const reader = body.getReader();
  const cancel = (): void => void reader.cancel(signal.reason).catch(() => undefined);
  signal.addEventListener("abort", cancel);
  try {
    while (!signal.aborted) {
      const { done, value } = await reader.read();
      if (done) break;
      if (!response.write(value)) await once(response, "drain", { signal });
    }
  } catch (error) {
    if (!signal.aborted) throw error;
  } finally {
    cancel();
  }
}

function end(response: ServerResponse, last: Uint8Array | null): void {
  const { complete, headers, socket } = response.req;
  const hasBody = headers["transfer-encoding"] !== undefined || Number(headers["content-length"]) > 0;
  if (hasBody && !complete && !socket.destroyed) finishReading(response.req);
  response.end(last);
}
