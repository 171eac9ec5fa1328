import { setTimeout as sleep } from "node:timers/promises";
import { GOODBYE } from "../../../runtime/protocol.ts";
import type { View } from "../view/view.ts";
import type { Hub } from "./hub.ts";
import { seatOf } from "../view/lifecycle.ts";

const MAX_MS_BETWEEN_VIEWS = 20;
/** How long a browser gets to apply its last patches. */
const CONFIRM_MS = 3000;

/**
 * Ends every view in a way that loses nothing: running handlers finish, then the browser gets a last checkpoint and is
 * told to connect again. Views take their turns over `spreadMs`, so that the next server is not hit by all at once.
 */
export async function drainViews(hub: Hub, spreadMs: number, waitMs: number): Promise<void> {
  const views = [...hub.views.values()];
  const streams = [...hub.streams];
  const start = hub.now();
  const span = Math.min(spreadMs, views.length * MAX_MS_BETWEEN_VIEWS);
  const ending: Promise<void>[] = [];
  for (const [index, view] of views.entries()) {
    const delay = start + (span * index) / views.length - hub.now();
    if (delay >= 1) await sleep(delay);
    ending.push(handOver(view, start + span + waitMs));
  }
  for (const stream of streams) stream.leave();
  await Promise.all(ending);
}

async function handOver(view: View, deadline: number): Promise<void> {
  const { hub, inbox, link, saver } = view;
  const until = async (done: () => boolean, limit: number): Promise<void> => {
    while (!done() && view.stage !== "ended" && hub.now() < limit) await sleep(10);
  };
  inbox.hold();
  seatOf(view).departure ??= "drain";
  view.tellFeatures("draining");
  await until(() => !inbox.running && !saver.awaitsLooseWork && !view.isAhead, deadline);
  if (view.stage === "live") view.checkpoint(true);
  // A redirect or a cookie may need a chunk and a request, for which this server has to be there.
  const last = link.sent;
  link.askForConfirmation();
  await until(() => view.stage !== "live" || link.hasConfirmed(last), hub.now() + CONFIRM_MS);
  if (view.stage === "live") {
    view.checkpoint(true);
    // A page that is still held back has started events of which the browser has not heard.
    if (!view.isAhead) link.control([GOODBYE]);
  }
  hub.end(view);
}
