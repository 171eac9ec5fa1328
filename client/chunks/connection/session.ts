import { line } from "../../connection/line.ts";
import { connect } from "../../connection/socket.ts";
import { clientUrl, otherTabs } from "../../page.ts";

/** While the server is down it tries for as long as that takes. */
const MAX_ATTEMPTS = 8;
const MAX_WAIT_MS = 2000;

/**
 * A socket cannot set a cookie, so the server sends a sealed ticket to trade for one over HTTP. Later ops wait for it:
 * by the time the next page shows, a reload finds the user logged in.
 */
export default async function session(ticket: string, tellOtherTabs: boolean): Promise<void> {
  for (let attempt = 0; attempt < MAX_ATTEMPTS || !line.ready; attempt++) {
    const response = await fetch(new URL("../session", clientUrl), {
      method: "POST",
      body: ticket,
      keepalive: true,
      signal: AbortSignal.timeout(5000),
    }).catch(() => undefined);
    if (response && response.status < 500) {
      // Another session has the cookie now. A new socket brings the view in line, or its later changes would be lost too.
      if (response.status === 400 && navigator.cookieEnabled) connect();
      else if (tellOtherTabs) otherTabs.postMessage(0);
      return;
    }
    await new Promise((resolve) => setTimeout(resolve, Math.min(100 * 2 ** attempt, MAX_WAIT_MS)));
  }
}
