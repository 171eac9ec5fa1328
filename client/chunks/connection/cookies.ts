import { CLOSE_RETURNING, COOKIE_STAMP, SIGNAL } from "../../../runtime/protocol.ts";
import { encode } from "../../connection/codec.ts";
import { sendWaiting } from "../../connection/delivery.ts";
import { line } from "../../connection/line.ts";
import { isWaiting } from "../../connection/outbox.ts";
import { connect, detach } from "../../connection/socket.ts";
import { clientUrl, otherTabs } from "../../page.ts";

/** While the server is down it tries for as long as that takes. */
const MAX_ATTEMPTS = 8;
const MAX_WAIT_MS = 2000;

let trading = false;

/**
 * A socket cannot set a cookie, so the server sends a sealed ticket to trade for one over HTTP. Later ops wait for it:
 * by the time the next page shows, a reload finds the user logged in.
 */
async function trade(ticket: string): Promise<void> {
  for (let attempt = 0; attempt < MAX_ATTEMPTS || !line.ready; attempt++) {
    const wasKnown = document.cookie === line.cookies;
    trading = true;
    const response = await fetch(new URL("../session", clientUrl), {
      method: "POST",
      body: ticket,
      keepalive: true,
      signal: AbortSignal.timeout(5000),
    }).catch(() => undefined);
    trading = false;
    if (response && response.status < 500) {
      // Another session has the cookie now. A new socket brings the view in line, or its later changes would be lost too.
      if (response.status === 400 && navigator.cookieEnabled) connect();
      else if (wasKnown && line.cookies !== undefined) line.cookies = document.cookie;
      return;
    }
    await new Promise((resolve) => setTimeout(resolve, Math.min(100 * 2 ** attempt, MAX_WAIT_MS)));
  }
}

function stampIn(cookies: string): string {
  return String(cookies.split("; ").filter((pair) => pair.startsWith(`${COOKIE_STAMP}=`)));
}

/** The browser has other cookies than the server knows of, and nothing is sent until it does. */
function catchUp(): void {
  const { cookie } = document;
  if (trading || !line.ready || cookie === line.cookies) return;
  if (line.cookies !== undefined && stampIn(cookie) === stampIn(line.cookies)) {
    line.send(encode([SIGNAL, "cookies", [line.cookies, cookie]]));
    line.cookies = cookie;
    sendWaiting();
    return;
  }
  // A new socket may reach another server, which would cut a running handler off. That can wait while nothing else does.
  if (isWaiting(({ number }) => !!number) && !isWaiting(({ number, delayed }) => !number && !delayed)) return;
  // Scripts cannot read what has changed, and only a new socket can bring it.
  detach(CLOSE_RETURNING);
  connect();
}

export default async function cookies(ticket: string, tellOtherTabs?: boolean): Promise<void> {
  if (ticket) await trade(ticket);
  if (tellOtherTabs) otherTabs.postMessage(0);
  catchUp();
}
