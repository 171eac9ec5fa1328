import { errorFields } from "../foundation/error-fields.ts";
import { defaultLogger } from "../foundation/logger.ts";
import { isPlainObject } from "../foundation/plain-object.ts";
import type { Hub } from "../live/hub/hub.ts";
import { runningHubs } from "../live/hub/hub.ts";
import { revalidateMatching, type SessionMatch } from "../live/hub/revalidate.ts";
import { NO_SESSION, type SessionState } from "../session/session.ts";
import { reportError, reporting, type Subscriber } from "./bus.ts";
import { currentBus, isOwnBroker } from "./current-bus.ts";
import { LocalCopy } from "./local-copy.ts";
import { currentTracker } from "./tracker.ts";

/** Takes a logout or a ban to the views of every process. */

const TOPIC = "i:access";
const BINDING = "access 1";
const MAX_AGE_MS = 60_000;

type AccessChange = { match: SessionMatch } | { id: string; state: SessionState } | { ended: string };

/** What an outage has kept from the other processes. Past this much, they are told to check all their views. */
let unsent: AccessChange[] = [];
const MAX_UNSENT = 1000;

/** It is sealed, so that who can write to Redis still cannot hand out sessions. It never rejects. */
async function publish({ site }: Hub, change: AccessChange): Promise<void> {
  const bus = currentBus();
  try {
    await bus.publishElsewhere(TOPIC, bus.pack(site.sealer.seal(JSON.stringify(change), BINDING, MAX_AGE_MS)));
  } catch (cause) {
    const problem = `Other processes will hear later that a user's access has changed. ${errorFields(cause).message}`;
    if (!unsent.length) reportError(new Error(problem, { cause }));
    // A session's values may be out of date by then. Its tabs pass those on by themselves.
    if ("state" in change && change.state.id) return;
    if (unsent.push(change) > MAX_UNSENT) unsent = [{ match: {} }];
  }
}

function read(data: unknown, { site }: Hub): AccessChange | undefined {
  // From a script, which may not have the secret. All that it can ask for is that guards run.
  if (isPlainObject(data)) return isPlainObject(data.match) ? { match: data.match } : undefined;
  const opened = site.sealer.open(String(data), BINDING);
  return opened && JSON.parse(opened.data.toString());
}

/** Connects a server to the app's other processes. Returns a function that disconnects it. */
export async function joinCluster(hub: Hub): Promise<() => void> {
  const bus = currentBus();
  const site = (): Hub["site"] => hub.site;
  reporting.site = site;

  const subscriber: Subscriber = {
    receive(data) {
      const change = read(data, hub);
      if (change && "match" in change) revalidateMatching(hub, change.match);
      else if (change && "ended" in change) hub.sessions.tellWatchers(change.ended, NO_SESSION);
      else if (change) hub.sessions.update(change.id, change.state.id ? change.state : NO_SESSION);
    },
  };
  /** What was published during an outage is lost, in both directions. */
  function catchUp(): void {
    revalidateMatching(hub, {});
    for (const change of unsent.splice(0)) void publish(hub, change);
  }
  hub.sessions.onChanged = (id, state) => publish(hub, { id, state });
  hub.sessions.onEnded = (id) => publish(hub, { ended: id });
  runningHubs.add(hub);
  currentTracker();
  await Promise.all([bus.subscribe(`=${TOPIC}`, subscriber), bus.backend.started, LocalCopy.allLoaded()]);
  bus.whenUp.add(catchUp);

  return () => {
    bus.whenUp.delete(catchUp);
    bus.unsubscribe(`=${TOPIC}`, subscriber);
    runningHubs.delete(hub);
    if (reporting.site === site) reporting.site = undefined;
  };
}

/**
 * Makes every view whose session has these values run its middleware and `load` again, on every server. Call it when a
 * user is banned or their role changes. `{}` matches all views. Resolves once the other servers have been told. If they
 * cannot be, a server tells them later, and in a script it rejects.
 *
 * @example
 * await db.ban(id);
 * await revalidateViews({ userId: id });
 */
export function revalidateViews(match: SessionMatch): Promise<void> {
  if (!isPlainObject(match)) throw new TypeError("revalidateViews() takes values of the session, such as { userId }.");
  // As a session holds them.
  const json: SessionMatch = JSON.parse(JSON.stringify(match));
  for (const hub of runningHubs) revalidateMatching(hub, match);
  if (runningHubs.size)
    return Promise.all(Array.from(runningHubs, (hub) => publish(hub, { match }))).then(() => undefined);
  if (isOwnBroker()) {
    const advice = "Give this script the server's PAGEWIRE_REDIS_URL or PAGEWIRE_BROKER.";
    defaultLogger(true).warn({}, `revalidateViews() has reached no server. ${advice}`);
  }
  const bus = currentBus();
  return bus.publishElsewhere(TOPIC, bus.pack({ match: json }));
}
