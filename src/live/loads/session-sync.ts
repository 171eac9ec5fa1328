import type { Session, SessionState } from "../../session/session.ts";
import type { View } from "../view/view.ts";
import { Account } from "./account.ts";

function same(a: SessionState, b: SessionState): boolean {
  return a.id === b.id && a.json === b.json;
}

class Tickets {
  /** The number of the last patch that carried a cookie ticket. */
  lastPatch = 0;
}

/** Whether a browser that has this many patches has yet to trade in a ticket, so that its cookie is behind the view. */
export function awaitsTicket(view: View, received: number): boolean {
  return received < (view.peekFeature(Tickets)?.lastPatch ?? 0);
}

interface Commit {
  /** Other cookies to set. */
  cookies?: string[];
  /** Do not tell the user's other tabs. */
  quiet?: boolean;
  /** Middleware or `load` made the change, so the page that they produce has it already. */
  byPipeline?: boolean;
}

/** Sends a view's changed session to the browser's cookie, and to the user's other views. */
export function commitSession(view: View, { cookies = [], quiet = false, byPipeline = false }: Commit = {}): void {
  const { session, site } = view;
  // An open HTTP response carries the cookie itself.
  if (view.stage === "answering" || view.stage === "ended") return;
  const { changed, stored: previous } = session;
  const renews = !changed && site.cookies.isDue(session);
  const all = changed || renews ? [...cookies, site.cookies.write(session, view.page.url)] : cookies;
  if (!all.length) return;
  view.callFirst("session", site.cookies.ticket(all, [previous, session.state]), changed && !quiet);
  view.visitor.storeCookies(all, site.manifest.base);
  view.feature(Tickets).lastPatch = view.link.sent + 1;
  // The other views would otherwise take the session for expired at the old time.
  if (renews) view.hub.sessions.changed(previous.id, session.state, view);
  if (!changed) return;
  view.hub.sessions.index(view);
  if (!quiet) view.hub.sessions.changed(previous.id, session.state, view);
  if (!byPipeline) view.revalidate(false);
}

/** Gives a view the session that the browser's cookie now has. */
export function adoptSession(view: View, state: SessionState, onReturn = false): void {
  const unchanged = same(view.session.stored, state);
  if (unchanged && view.session.changed) return;
  view.session.adopt(state);
  if (unchanged) return;
  if (view.stage !== "live" || onReturn) view.feature(Account).sessionChangedWhileAway();
  view.hub.sessions.index(view);
  view.revalidate();
}

/** A view's session as one run of the pipeline sees it, which notices changes that are not that run's own. */
export class WatchedSession implements Session {
  private readonly view: View;
  private readonly quiet: boolean;
  private expected: SessionState;
  private foreign = false;
  private over = false;

  constructor(view: View, quiet: boolean) {
    this.view = view;
    this.quiet = quiet;
    // A handler may have changed it just before it navigated; the page that is now loaded takes that into account.
    commitSession(view, { byPipeline: true });
    this.expected = view.session.state;
  }

  get<Value>(key: string): Value | undefined {
    return this.view.session.get(key);
  }

  set(key: string, value: unknown): void {
    this.write(() => this.view.session.set(key, value));
  }

  delete(key: string): void {
    this.write(() => this.view.session.delete(key));
  }

  clear(): void {
    this.write(() => this.view.session.clear());
  }

  /** Ends the run. Later changes through this object, as by a function in `locals`, count as a handler's. */
  overtaken(): boolean {
    this.over = true;
    return this.foreign || !same(this.expected, this.view.session.state);
  }

  private write(change: () => void): void {
    this.foreign ||= !same(this.expected, this.view.session.state);
    change();
    if (!this.over) commitSession(this.view, { quiet: this.quiet, byPipeline: true });
    this.expected = this.view.session.state;
  }
}
