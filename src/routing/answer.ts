import { errorFields } from "../foundation/error-fields.ts";

/** A response whose body is at hand. Pages take this form, since a web `Response` costs more than a small render. */
export interface PlainAnswer {
  readonly status: number;
  readonly headers: Record<string, string>;
  readonly body: string | Uint8Array | null;
}

export type Answer = PlainAnswer | Response;

export const NO_STORE = { "cache-control": "no-store" };

const bodies = new WeakMap<Response, PlainAnswer["body"]>();

/** A response that middleware may change: those from `fetch` and `Response.redirect` have frozen headers. */
export function toResponse(answer: Answer): Response {
  if (answer instanceof Response) return bodies.has(answer) ? answer : new Response(answer.body, answer);
  const response = new Response(answer.body as BodyInit | null, answer);
  bodies.set(response, answer.body);
  return response;
}

/** A copy with more cookies, since middleware may hand the same response to many visitors. */
export function withCookies(answer: Answer, setCookies: string[]): Response {
  const body = answer instanceof Response ? bodies.get(answer) : answer.body;
  const response = new Response((body === undefined ? answer.body : body) as BodyInit | null, answer);
  if (body !== undefined) bodies.set(response, body);
  for (const setCookie of setCookies) response.headers.append("set-cookie", setCookie);
  return response;
}

/** The body of a response made by {@link toResponse}, which saves reading it back from a stream. */
export function knownBody(response: Response): PlainAnswer["body"] | undefined {
  return bodies.get(response);
}

export function textAnswer(status: number, text: string, headers?: Record<string, string>): PlainAnswer {
  const type = { "content-type": "text/plain; charset=utf-8", "x-content-type-options": "nosniff" };
  return { status, headers: { ...type, ...headers }, body: text };
}

/** Only in development does it say what went wrong. */
export function serverErrorAnswer(error: unknown, dev: boolean): PlainAnswer {
  return textAnswer(500, dev ? String(errorFields(error).stack) : "Internal Server Error");
}

export function redirectAnswer(status: number, location: string): PlainAnswer {
  return { status, headers: { location }, body: null };
}

/** For the logs alone, with the status that nginx gives such a request. */
export const CLIENT_LEFT: PlainAnswer = { status: 499, headers: {}, body: null };
