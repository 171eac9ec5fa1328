import type { Hub } from "../live/hub/hub.ts";
import { revalidateMatching, runningHubs, type SessionMatch } from "../live/hub/revalidate.ts";
import { NO_SESSION, type SessionState } from "../session/session.ts";
import { reportError, reporting, type Subscriber } from "./bus.ts";
import { Cell } from "./cell.ts";
import { currentBus } from "./current-bus.ts";
import { currentTracker } from "./tracker.ts";

const TOPIC = "i:access";
const BINDING = "access 1";
const MAX_AGE_MS = 60_000;

type News = { match: SessionMatch } | { id: string; state: SessionState } | { ended: string };

/**
 * Connects a server to the app's other processes, so that a logout or a ban on one reaches the views of all. The news is
 * sealed: who can write to Redis still cannot hand out sessions. Returns a function that disconnects it.
 */
export async function joinCluster(hub: Hub): Promise<() => void> {
  const bus = currentBus();
  const site = (): Hub["site"] => hub.site;
  reporting.site = site;

  function tell(news: News): void {
    const sealed = hub.site.sealer.seal(JSON.stringify(news), BINDING, MAX_AGE_MS);
    bus.publishElsewhere(TOPIC, bus.pack(sealed)).catch(reportError);
  }
  const subscriber: Subscriber = {
    receive(sealed) {
      const opened = hub.site.sealer.open(String(sealed), BINDING);
      const news: News | undefined = opened && JSON.parse(opened.data.toString());
      if (news && "match" in news) revalidateMatching(hub, news.match);
      else if (news && "ended" in news) hub.sessions.tellWatchers(news.ended, NO_SESSION);
      else if (news) hub.sessions.update(news.id, news.state.id ? news.state : NO_SESSION);
    },
  };
  hub.sessions.onChanged = (id, state) => tell({ id, state });
  hub.sessions.onEnded = (id) => tell({ ended: id });
  runningHubs.set(hub, (match) => tell({ match }));
  currentTracker();
  await Promise.all([bus.subscribe(`=${TOPIC}`, subscriber), bus.backend.started, Cell.allLoaded()]);

  return () => {
    bus.unsubscribe(`=${TOPIC}`, subscriber);
    runningHubs.delete(hub);
    if (reporting.site === site) reporting.site = undefined;
  };
}
