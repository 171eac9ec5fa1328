import type { Child } from "../../../runtime/elements/node.ts";
import { renderToString } from "../../../runtime/html/render-to-string.ts";
import { toResponse } from "../../routing/answer.ts";

const WITHOUT_BODY = [204, 205, 304];

function typed(body: string, type: string, init: ResponseInit = {}): Response {
  const { status = 200 } = init;
  const response = toResponse({ status, headers: {}, body: WITHOUT_BODY.includes(status) ? null : body });
  const { headers } = response;
  headers.delete("content-type");
  for (const [name, value] of new Headers(init.headers)) headers.append(name, value);
  if (!headers.has("content-type") && !WITHOUT_BODY.includes(status)) headers.set("content-type", type);
  headers.set("x-content-type-options", "nosniff");
  return response;
}

/**
 * A response with a value as JSON.
 *
 * @example
 * export const POST: Endpoint = async ({ request }) => json(await db.add(await request.json()), { status: 201 });
 */
export function json(value: unknown, init?: ResponseInit): Response {
  const text: string | undefined = JSON.stringify(value);
  if (text === undefined) throw new TypeError(`json() cannot send ${typeof value}. For "nothing", send null.`);
  return typed(text, "application/json", init);
}

/**
 * A response with HTML. JSX is rendered with its text escaped, and a whole `<html>` gets a doctype. A string is sent
 * as it is, so never build one from users' text.
 *
 * @example
 * export const GET: Endpoint = ({ params }) => html(<p>Hello, {params.name}</p>);
 */
export function html(content: string | Child, init?: ResponseInit): Response {
  const markup =
    typeof content === "string" ? content : renderToString(content).replace(/^(?=<html[ >])/, "<!doctype html>");
  return typed(markup, "text/html; charset=utf-8", init);
}
