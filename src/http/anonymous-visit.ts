import type { Hub } from "../live/hub/hub.ts";
import type { Answer, PlainAnswer } from "../routing/answer.ts";
import { type Incoming, RequestContext } from "../routing/context.ts";
import { Pipeline } from "../routing/pipeline.ts";
import type { Match } from "../routing/table.ts";
import { CookieJar, RequestCookies } from "../session/cookie-jar.ts";
import { pageAnswer } from "./page-answer.ts";

export interface AnonymousVisit {
  /** What the visitor would have got. */
  status: number;
  header(name: string): string | undefined;
  /** Whether the middleware let the visitor through. */
  admitted: boolean;
  /** The page as it was rendered, before middleware could change it. Undefined for an error page or a redirect. */
  html: string | undefined;
  nonce: string;
}

const PASSED: PlainAnswer = { status: 200, headers: {}, body: null };

/** Takes a URL through the pipeline as a visitor with no cookies. Without `render`, only the middleware runs. */
export async function visitAnonymously(hub: Hub, url: URL, match: Match, render: boolean): Promise<AnonymousVisit> {
  const { site } = hub;
  const headers = { accept: "text/html", host: url.host, "user-agent": "Pagewire" };
  const toRequest = (): Request => new Request(url, { headers });
  const incoming: Incoming = { method: "GET", url, headers, clientAddress: "", toRequest };
  const session = site.cookies.read(undefined);
  const cookies = new CookieJar(new RequestCookies("", url), site.manifest.base);
  const context = new RequestContext(incoming, match.params, session, cookies);
  let admitted = false;
  let html: string | undefined;
  const answer: Answer = await new Pipeline(site, match, context, {
    method: "GET",
    intercept() {
      admitted = true;
      return render ? undefined : PASSED;
    },
    async show(page) {
      if (page.error) return { status: page.error.status, headers: {}, body: null };
      const view = hub.createView(site, page, session, incoming);
      try {
        const rendered = await pageAnswer(hub, view, { nonce: context.nonce, keep: false });
        if (rendered.status === 200) html = String(rendered.body);
        return rendered;
      } finally {
        hub.end(view);
      }
    },
  }).run();
  const isWeb = answer instanceof Response;
  if (isWeb) void answer.body?.cancel().catch(() => undefined);
  const header = (name: string): string | undefined =>
    (isWeb ? answer.headers.get(name) : answer.headers[name]) ?? undefined;
  return { status: answer.status, header, admitted, html, nonce: context.nonce };
}
