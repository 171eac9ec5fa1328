import { setTimeout as sleep } from "node:timers/promises";
import { GOODBYE } from "../../../runtime/protocol.ts";
import { Background } from "../view/background.ts";
import { saveCheckpoint } from "../view/update-cycle.ts";
import type { View } from "../view/view.ts";
import type { Hub } from "./hub.ts";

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
    ending.push(handOver(view, start + span, waitMs));
  }
  for (const stream of streams) stream.leave();
  await Promise.all(ending);
}

async function handOver(view: View, lastTurn: number, waitMs: number): Promise<void> {
  const { hub, inbox, outbox } = view;
  const until = async (done: () => boolean, limit: number): Promise<void> => {
    while (!done() && view.stage !== "ended" && hub.now() < limit) await sleep(10);
  };
  const background = (): Background | undefined => view.peekFeature(Background);
  // The page stays in use while a timer is all that it waits for: the user may yet press Undo.
  await until(() => !background()?.hasTimers || inbox.running > 0, lastTurn + waitMs / 2);
  inbox.pause();
  view.lifecycle.departure ??= "drain";
  view.announce("draining");
  await until(() => !inbox.running && !background()?.isRunning && !view.isAhead, lastTurn + waitMs);
  if (view.stage === "live") saveCheckpoint(view, true);
  // A redirect or a cookie may need a chunk and a request, for which this server has to be there.
  const last = outbox.sent;
  outbox.askForConfirmation();
  await until(() => view.stage !== "live" || outbox.hasConfirmed(last), hub.now() + CONFIRM_MS);
  if (view.stage === "live") {
    saveCheckpoint(view, true);
    // A page that is still held back has started events of which the browser has not heard.
    if (!view.isAhead) outbox.control([GOODBYE]);
  }
  hub.end(view);
}
