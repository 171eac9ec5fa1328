import type { ServerResponse } from "node:http";
import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import type { ReadableStream } from "node:stream/web";
import { type Answer, knownBody, type PlainAnswer } from "../routing/answer.ts";

/** Writes an answer to Node's response. Rejects if a streamed body fails; a client that goes away is no failure. */
export async function writeAnswer(answer: Answer, response: ServerResponse): Promise<void> {
  if (!(answer instanceof Response)) {
    writeWhole(answer.status, answer.headers, answer.body, response);
    return;
  }
  const headers: Record<string, string | string[]> = Object.fromEntries(answer.headers);
  const cookies = answer.headers.getSetCookie();
  if (cookies.length) headers["set-cookie"] = [response.getHeader("set-cookie") ?? [], cookies].flat() as string[];
  const body = knownBody(answer);
  if (body !== undefined) writeWhole(answer.status, headers, body, response);
  else if (!answer.body || response.req.method === "HEAD") {
    response.writeHead(answer.status, headers).end();
    await answer.body?.cancel();
  } else {
    response.writeHead(answer.status, headers);
    // A stream of events may be slow to send its first.
    if (String(headers["content-type"]).startsWith("text/event-stream")) response.flushHeaders();
    await pipeline(Readable.fromWeb(answer.body as ReadableStream), response).catch((error) => {
      if (error.code !== "ERR_STREAM_PREMATURE_CLOSE") throw error;
    });
  }
}

function writeWhole(status: number, headers: object, body: PlainAnswer["body"], response: ServerResponse): void {
  const bytes = typeof body === "string" ? Buffer.from(body) : body;
  const length = status === 204 || status === 304 ? undefined : { "content-length": bytes?.length ?? 0 };
  response.writeHead(status, { ...headers, ...length }).end(bytes);
}
