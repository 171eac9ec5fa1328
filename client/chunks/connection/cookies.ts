import { SIGNAL, VERSION_COOKIE } from "../../../runtime/protocol.ts";
import { encode } from "../../connection/codec.ts";
import { sendWaiting } from "../../connection/delivery.ts";
import { helloFrame, holderOfView } from "../../connection/frames.ts";
import { line } from "../../connection/line.ts";
import { connect } from "../../connection/socket.ts";
import { clientUrl, otherTabs } from "../../page.ts";

/** While the server is down it tries for as long as that takes. */
const MAX_ATTEMPTS = 8;
const MAX_WAIT_MS = 2000;

/** A balancer may hand a request to a server that does not have the view, which answers with this. */
const MISDIRECTED = 409;
const MAX_TRIES = 30;

/** No `document.cookie` is this. */
const ON_THEIR_WAY = ";";

let trading = false;
let bringing = false;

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

/** The names of the stamps for expiry start with that name too. */
function stampsIn(cookies: string): string {
  return String(cookies.split("; ").filter((pair) => pair.startsWith(VERSION_COOKIE)));
}

/** Scripts cannot read what has changed, so a request takes it to the view. False if it does not get there. */
async function bring(): Promise<boolean> {
  const [, , token, tab] = helloFrame();
  const url = new URL(`../cookies?holder=${holderOfView()}`, clientUrl);
  for (let tries = 0; tries < MAX_TRIES; tries++) {
    const options = { method: "POST", body: `${token} ${tab} ${line.patches}`, signal: AbortSignal.timeout(5000) };
    const response = await fetch(url, options).catch(() => undefined);
    if (response?.status !== MISDIRECTED) return !!response?.ok;
  }
  return false;
}

/** The browser has other cookies than the server knows of, and nothing is sent until it does. */
async function catchUp(): Promise<void> {
  const { cookie } = document;
  const known = line.cookies;
  if (trading || bringing || !line.ready || cookie === known) return;
  if (known !== undefined && stampsIn(cookie) === stampsIn(known)) {
    line.send(encode([SIGNAL, "cookies", [known, cookie]]));
    line.cookies = cookie;
  } else {
    // Whatever happens meanwhile, such as news from another tab or a new socket, replaces it.
    line.cookies = ON_THEIR_WAY;
    bringing = true;
    const hasArrived = await bring();
    bringing = false;
    if (line.cookies === ON_THEIR_WAY && !hasArrived) return connect();
    if (line.cookies === ON_THEIR_WAY) line.cookies = cookie;
  }
  sendWaiting();
}

export default async function cookies(ticket: string, tellOtherTabs?: boolean): Promise<void> {
  if (ticket) await trade(ticket);
  if (tellOtherTabs) otherTabs.postMessage(0);
  void catchUp();
}
