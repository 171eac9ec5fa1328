import { VERSION_COOKIE } from "../../../runtime/protocol.ts";
import { helloFrame, holderOfView } from "../../connection/frames.ts";
import { connect, otherTabs } from "../../connection/socket.ts";
import { clientUrl } from "../../foundation/urls.ts";
import { defineChunk } from "../../loader/chunks.ts";
import { sendWaiting } from "../../sending/delivery.ts";
import { sendSignal } from "../../sending/frames.ts";
import { connection } from "../../state/connection.ts";

/** While the server is down it tries for as long as that takes. */
const MAX_ATTEMPTS = 8;
const MAX_WAIT_MS = 2000;

/** A balancer may hand a request to a server that does not have the view, which answers with this. */
const MISDIRECTED = 409;
const MAX_TRIES = 30;

/** No `document.cookie` is this. */
const ON_THEIR_WAY = ";";

let exchanging = false;
let bringing = false;

/**
 * A socket cannot set a cookie, so the server sends it sealed, to be exchanged over HTTP. Later ops wait for it:
 * by the time the next page shows, a reload finds the user logged in.
 */
async function exchange(sealed: string): Promise<void> {
  for (let attempt = 0; attempt < MAX_ATTEMPTS || !connection.ready; attempt++) {
    const wasKnown = document.cookie === connection.cookies;
    exchanging = true;
    const response = await fetch(new URL("../session", clientUrl), {
      method: "POST",
      body: sealed,
      keepalive: true,
      signal: AbortSignal.timeout(5000),
    }).catch(() => undefined);
    exchanging = false;
    if (response && response.status < 500) {
      // Another session has the cookie now. A new socket brings the view up to date, or its later changes would be lost too.
      if (response.status === 400 && navigator.cookieEnabled) connect();
      else if (wasKnown && connection.cookies !== undefined) connection.cookies = document.cookie;
      return;
    }
    await new Promise((resolve) => setTimeout(resolve, Math.min(100 * 2 ** attempt, MAX_WAIT_MS)));
  }
}

/** The cookies that tell of changes to those which scripts cannot read. The names of all start with that name. */
function versionsIn(cookies: string): string {
  return String(cookies.split("; ").filter((pair) => pair.startsWith(VERSION_COOKIE)));
}

/** Scripts cannot read what has changed, so a request takes it to the view. False if it does not get there. */
async function bring(): Promise<boolean> {
  const [, , token, tab] = helloFrame();
  const url = new URL(`../cookies?holder=${holderOfView()}`, clientUrl);
  for (let tries = 0; tries < MAX_TRIES; tries++) {
    const options = {
      method: "POST",
      body: `${token} ${tab} ${connection.patches}`,
      signal: AbortSignal.timeout(5000),
    };
    const response = await fetch(url, options).catch(() => undefined);
    if (response?.status !== MISDIRECTED) return !!response?.ok;
  }
  return false;
}

/** The browser has other cookies than the server knows of, and nothing is sent until it does. */
async function catchUp(): Promise<void> {
  // Not by destructuring, which would get past the guard against an element named "cookie".
  const cookie = document.cookie;
  const known = connection.cookies;
  if (exchanging || bringing || !connection.ready || cookie === known) return;
  if (known !== undefined && versionsIn(cookie) === versionsIn(known)) {
    sendSignal("cookies", [known, cookie]);
    connection.cookies = cookie;
  } else {
    // Whatever happens meanwhile, such as news from another tab or a new socket, replaces it.
    connection.cookies = ON_THEIR_WAY;
    bringing = true;
    const hasArrived = await bring();
    bringing = false;
    if (connection.cookies === ON_THEIR_WAY && !hasArrived) return connect();
    if (connection.cookies === ON_THEIR_WAY) connection.cookies = cookie;
  }
  sendWaiting();
}

defineChunk("cookies", async (sealed, tellOtherTabs) => {
  if (sealed) await exchange(sealed);
  if (tellOtherTabs) otherTabs.postMessage(0);
  void catchUp();
});
