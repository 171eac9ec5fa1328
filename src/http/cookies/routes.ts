import type { Hub } from "../../live/hub/hub.ts";
import { takeCookies } from "../../live/session/session-sync.ts";
import { type Answer, textAnswer } from "../../routing/answer.ts";
import type { Incoming } from "../../routing/context.ts";
import { expiryCookies } from "../../session/expiry-cookies.ts";
import { isBrowser } from "./credentials.ts";

/** Sets the cookies that a view has sealed into a token. */
export async function redeemCookieToken(incoming: Incoming, { site }: Hub): Promise<Answer> {
  const current = site.cookies.read(incoming.headers.cookie).state;
  const cookies = site.cookies.openToken(await incoming.toRequest().text(), current);
  if (!cookies) return textAnswer(400, "This token has expired, or is for another session.");
  // A view knows by itself when its session expires.
  const others = cookies.filter((cookie) => !cookie.startsWith(`${site.cookies.name}=`));
  const { headers } = incoming;
  const expiries = isBrowser(headers) ? expiryCookies(others, headers.cookie ?? "", site.manifest.base) : [];
  return new Response(null, {
    status: 204,
    headers: [...cookies, ...expiries].map((cookie): [string, string] => ["set-cookie", cookie]),
  });
}

/** Gives a view the cookies of this request, which its own tab makes when they have changed. */
export async function updateViewCookies(incoming: Incoming, hub: Hub): Promise<Answer> {
  // As for a poll, the client asks again until a balancer picks the right server.
  if (incoming.url.searchParams.get("holder") !== hub.name) {
    return textAnswer(409, "This view is on another server.", { connection: "close" });
  }
  const [token, tab, received] = (await incoming.toRequest().text()).split(" ");
  const view = hub.views.get(token);
  // A script that has got into the page must not be able to hand its cookies to a view that is held elsewhere.
  const isOwn =
    view?.stage === "live" && view.lifecycle.tab === tab && view.visitor.read()[0] === incoming.clientAddress;
  if (!isOwn) return textAnswer(410, "This view needs a new connection.");
  takeCookies(view, incoming, Number(received), false);
  return { status: 204, headers: {}, body: null };
}
