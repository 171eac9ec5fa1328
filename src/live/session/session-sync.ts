import type { Incoming } from "../../routing/context.ts";
import type { Session, SessionState } from "../../session/session.ts";
import type { View } from "../view/view.ts";
import { Account } from "./account.ts";
import { takeCookieHeader, ViewCookies } from "./view-cookies.ts";

function same(a: SessionState, b: SessionState): boolean {
  return a.id === b.id && a.json === b.json;
}

/** Whether a browser that has this many patches has yet to trade in a ticket, so that its cookie is behind the view. */
export function awaitsTicket(view: View, received: number): boolean {
  return view.peekFeature(ViewCookies)?.awaitsTicket(received) === true;
}

interface Commit {
  /** Other cookies to set. */
  cookies?: string[];
  /** Do not tell the user's other tabs. */
  quiet?: boolean;
  /** Middleware or `load` made the change, so the page that they produce has it already. */
  byPipeline?: boolean;
}

/** Whether the view has a session or cookies that have yet to be sent to the browser. */
export function hasUncommitted(view: View): boolean {
  return view.session.changed || view.peekFeature(ViewCookies)?.hasUnsent === true;
}

/** Sends a view's changed session and cookies to the browser, and has the user's other views follow. */
export function commitSession(view: View, { cookies = [], quiet = false, byPipeline = false }: Commit = {}): void {
  const { session, site } = view;
  if (view.stage === "ended") return;
  for (const setCookie of cookies) view.feature(ViewCookies).put(setCookie);
  // An open HTTP response carries them itself.
  if (view.stage === "answering") return;
  const { changed, stored: previous } = session;
  const renews = !changed && site.cookies.isDue(session);
  const [all, differs] = view.peekFeature(ViewCookies)?.take() ?? [[], false];
  if (changed || renews) all.push(site.cookies.write(session, view.page.url));
  if (!all.length) return;
  view.callFirst("cookies", site.cookies.ticket(all, [previous, session.state]), (changed || differs) && !quiet);
  view.feature(ViewCookies).sending(all);
  if (changed) view.hub.sessions.index(view);
  // Without a renewal, the other views would take the session for expired at the old time.
  if (renews || (changed && !quiet)) view.hub.sessions.changed(previous.id, session.state, view);
  else if (previous.id && previous.id !== session.state.id) view.hub.sessions.ended(previous.id);
  if ((changed || differs) && !byPipeline) view.revalidate(session.state.id, false);
}

/**
 * Gives a view the session that the browser's cookie now has. Returns whether that has it pass its guards again.
 * `returnsWith` is the number of patches that a browser has which is just connecting again.
 */
export function adoptSession(view: View, state: SessionState, returnsWith?: number): boolean {
  const unchanged = same(view.session.stored, state);
  if (unchanged && view.session.changed) return false;
  view.session.adopt(state);
  if (unchanged) return false;
  if (view.stage !== "live" || returnsWith !== undefined) view.feature(Account).sessionChangedWhileAway(returnsWith);
  view.hub.sessions.index(view);
  view.revalidate();
  return true;
}

/** A request of the view's own tab has come, at which it had this many patches. Its cookies are the view's from now on. */
export function takeCookies(view: View, incoming: Incoming, received: number, onReturn: boolean): void {
  const { state } = view.site.cookies.read(incoming.headers.cookie);
  const differ = takeCookieHeader(view, incoming, received, onReturn);
  const adopted = !awaitsTicket(view, received) && adoptSession(view, state, onReturn ? received : undefined);
  if (differ && !adopted) view.revalidate();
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
