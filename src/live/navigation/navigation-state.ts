import { closureInHole } from "../../../runtime/elements/closure.ts";
import { MESSAGE } from "../../../runtime/protocol.ts";
import { handlerAt, hearsEdits, type Listener } from "../events/listeners.ts";
import { isObject, isOutward, leavesOf } from "../events/read.ts";
import type { Veto, ViewFeature } from "../view/feature.ts";
import type { Run } from "../view/run.ts";
import type { View } from "../view/view.ts";
import { isFromUser, type Message } from "../wire/frames.ts";
import type { RefreshQueue } from "./refresh-queue.ts";
import type { Retry } from "./retry.ts";

/** The user has left a page: by a link, through history, or by a handler's navigation. */
export interface Departure {
  /** The number of the last event that had started. */
  readonly afterEvent: number;
  /** The handler that made it, for which it does not count. */
  readonly by: Run | undefined;
}

/** Orders the navigations and refreshes of one view, whose answers may come in any order. */
export class Navigation implements ViewFeature {
  /** Counts navigations. A load that finds it changed has been overtaken. */
  count = 0;
  /** The browser has been told that the server is navigating. */
  hasBegun = false;
  /** Those of the page on screen. A slow one does not hold up those of the next. */
  refreshes: RefreshQueue | undefined;
  refreshesStarted = 0;
  refreshShown = 0;
  /** The navigation that is on its way. */
  moving: Promise<void> | undefined;
  /** The same for where a refresh has been sent by a guard. */
  redirecting: Promise<void> | undefined;
  /** The last one. */
  departure: Departure | undefined;
  /** Set while `load` fails for a reason that may pass. */
  retry: Retry | undefined;
  /** Repeats a change of query whose `load` has failed. */
  again: (() => unknown) | undefined;
  /** The views with which it takes turns in loads that no user has asked for. */
  group: unknown;
  /** The last refresh has failed. */
  failing = false;
  /** The values that `useSearchParam` shows ahead of their data. */
  readonly ahead = new Map<string, string>();
  /** The query as a script has left it, until the next navigation. */
  scriptsQuery: string | undefined;
  toldQuery: string | undefined;
  /** Redirects in a row that pages have thrown while rendering. */
  redirects = 0;
  /** A handler has changed the session, and left it to a navigation to replace the page that the old one allowed. */
  needsGuards = false;
  /** Where the view's HTTP request is to be redirected. */
  redirect: { location: string; status: number } | undefined;
  /** Whether a leave guard has come on since the page showed this many patches. */
  hasToAsk: ((seen: number) => boolean) | undefined;
  private readonly view: View;
  private resumeEvents: (() => void) | undefined;

  constructor(view: View) {
    this.view = view;
  }

  /** The guards had to be passed again, and have failed to run. Events wait. A link runs guards of its own, and drops them. */
  guardsFailed(): void {
    this.resumeEvents ??= this.view.inbox.pause((message) => message.kind === MESSAGE && message.name === "navigate");
  }

  guardsPassed(): void {
    this.resumeEvents?.();
    this.resumeEvents = undefined;
    this.needsGuards = this.failing = false;
    this.ahead.clear();
  }

  admit(message: Message, listener: Listener | undefined): Veto | undefined {
    const isUnguarded = this.resumeEvents && isFromUser(message);
    return isUnguarded || (listener && this.isAheadOfData(listener)) ? "dropped" : undefined;
  }

  /** Whether a listener names a record by a search parameter whose `load` is failing, so that the page shows another. */
  private isAheadOfData(listener: Listener): boolean {
    if (!this.retry || !this.ahead.size || hearsEdits(listener.name)) return false;
    const ahead = [...this.ahead.values()];
    const handler = closureInHole(handlerAt(listener));
    return (handler ? leavesOf(handler) : []).some(
      ({ value, use, closure }) => !isObject(value) && ahead.includes(String(value)) && isOutward(closure, use),
    );
  }

  dispose(): void {
    this.count++;
    this.retry?.end();
  }
}

/** Whether the user has left the page that a handler began on. With `evenByIt`, its own navigation counts too. */
export function hasLeft(view: View, run: Run | undefined, evenByIt = false): boolean {
  const departure = view.peekFeature(Navigation)?.departure;
  return !!run && !!departure && run.number <= departure.afterEvent && (evenByIt || departure.by !== run);
}
