import { connect } from "../../connection/socket.ts";
import { clientUrl, otherTabs } from "../../page.ts";

/**
 * A socket cannot set a cookie, so the server sends a sealed ticket to trade for one over HTTP. Later ops wait for it:
 * by the time the next page shows, a reload finds the user logged in.
 */
export default async function session(ticket: string, tellOtherTabs: boolean): Promise<void> {
  for (let attempt = 0; attempt < 8; attempt++) {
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
    await new Promise((resolve) => setTimeout(resolve, 100 * 2 ** attempt));
  }
}
