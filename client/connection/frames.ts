import {
  ACK,
  GOODBYE,
  HELLO,
  type HelloFrame,
  isControlFrame,
  PING,
  PROTOCOL_VERSION,
  type ServerFrame,
  WELCOME,
  type Welcome,
} from "../../runtime/protocol.ts";
import { firstToken } from "../foundation/first-html.ts";
import { clientUrl, currentUrl } from "../foundation/urls.ts";
import { reload } from "../loader/reload.ts";
import { applyPatch } from "../patches/patch.ts";
import { templates } from "../patches/templates.ts";
import { counts, drop, rewind, sendWaiting } from "../sending/delivery.ts";
import { sendFrame } from "../sending/frames.ts";
import { connection } from "../state/connection.ts";
import { isNavigation, outbox } from "../state/outbox.ts";
import { setStatus } from "./status.ts";

/** Tells this tab from a duplicate, which may have the same token from the cache. */
const tab = crypto.getRandomValues(new Uint32Array(4)).join();

let token = firstToken;

/** The name of the process that has the view, by which a worker passes the socket on. */
export function holderOfView(): string {
  return token.split(".")[0];
}

export function helloFrame(): HelloFrame {
  const clientVersion = clientUrl.split("/").at(-2);
  const version = `${PROTOCOL_VERSION}/${clientVersion}`;
  const { timeZone } = Intl.DateTimeFormat().resolvedOptions();
  return [
    HELLO,
    version,
    token,
    tab,
    connection.patches,
    currentUrl(),
    connection.checkpoint,
    connection.isOutOfSync,
    timeZone,
  ];
}

/** Acts on a frame from the server. It may have come on a socket that has closed since. */
export function handleFrame(frame: ServerFrame, socketIsOpen: boolean): unknown {
  if (!isControlFrame(frame)) return applyPatch(frame);
  if (frame[0] === PING) sendFrame([ACK, connection.patches]);
  else if (frame[0] === WELCOME) welcome(frame, socketIsOpen);
  else if (frame[0] === GOODBYE) {
    connection.ready = false;
    rewind(counts.started);
  } else if (frame[1]) location.replace(frame[1]);
  else reload();
}

function welcome([, viewToken, eventsReceived, , maxFrameBytes]: Welcome, socketIsOpen: boolean): void {
  if (viewToken !== token) startRebuiltView(viewToken);
  rewind(eventsReceived);
  for (const outgoing of outbox) outgoing.waited = true;
  connection.maxFrameBytes = maxFrameBytes;
  connection.ready = socketIsOpen;
  if (connection.ready && !connection.isOutOfSync) setStatus("connected");
  sendWaiting();
}

function startRebuiltView(viewToken: string): void {
  token = viewToken;
  connection.isOutOfSync = connection.rebuilt = true;
  connection.oldCheckpointGap = connection.checkpointGap;
  templates.length = connection.patches = counts.started = 0;
  // Unlike an event, a navigation is safe to ask for again.
  for (const outgoing of outbox) if (outgoing.number && !isNavigation(outgoing)) drop(outgoing, "interrupted");
}
