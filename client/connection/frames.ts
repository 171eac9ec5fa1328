import type { Welcome } from "../../runtime/protocol.ts";
import { ACK, GOODBYE, HELLO, PING, PROTOCOL_VERSION, RELOAD, WELCOME } from "../../runtime/protocol.ts";
import { applyPatch } from "../dom/patch.ts";
import { templates } from "../dom/templates.ts";
import { reload } from "../load-chunk.ts";
import { clientUrl, currentUrl, firstToken } from "../page.ts";
import { encode } from "./codec.ts";
import { counts, drop, rewind, sendWaiting } from "./delivery.ts";
import { line } from "./line.ts";
import { isNavigation, outbox } from "./outbox.ts";
import { setStatus } from "./status.ts";

/** Tells this tab from a duplicate, which may have the same token from the cache. */
const tab = crypto.getRandomValues(new Uint32Array(4)).join();

let token = firstToken;

/** The name of the process that has the view, by which a worker passes the socket on. */
export function holderOfView(): string {
  return token.split(".")[0];
}

export function helloFrame(): unknown[] {
  const clientVersion = clientUrl.split("/").at(-2);
  const version = `${PROTOCOL_VERSION}/${clientVersion}`;
  const { timeZone } = Intl.DateTimeFormat().resolvedOptions();
  return [HELLO, version, token, tab, line.patches, currentUrl(), line.checkpoint, line.damaged, timeZone];
}

/** Acts on a frame from the server. It may have come on a socket that has closed since. */
export function handleFrame(frame: unknown[], socketIsOpen: boolean): unknown {
  const [kind, url] = frame as [number, string?];
  if (kind === PING) line.send(encode([ACK, line.patches]));
  else if (kind === WELCOME) welcome(frame as Welcome, socketIsOpen);
  else if (kind === RELOAD) return url ? location.replace(url) : reload();
  else if (kind === GOODBYE) {
    line.ready = false;
    rewind(counts.started);
  } else return applyPatch(frame);
}

function welcome([, viewToken, eventsReceived, , maxFrameBytes]: Welcome, socketIsOpen: boolean): void {
  if (viewToken !== token) startRebuiltView(viewToken);
  rewind(eventsReceived);
  for (const outgoing of outbox) outgoing.waited = true;
  line.maxFrameBytes = maxFrameBytes;
  line.ready = socketIsOpen;
  if (line.ready && !line.damaged) setStatus("connected");
  sendWaiting();
}

function startRebuiltView(viewToken: string): void {
  token = viewToken;
  line.damaged = line.rebuilt = true;
  line.lastLag = line.lag;
  templates.length = line.patches = counts.started = 0;
  // Unlike an event, a navigation is safe to ask for again.
  for (const outgoing of outbox) if (outgoing.number && !isNavigation(outgoing)) drop(outgoing, "interrupted");
}
