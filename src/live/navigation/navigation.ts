import { Refusal } from "../../../runtime/control-flow.ts";
import { RELOAD } from "../../../runtime/protocol.ts";
import { TooLarge } from "../../foundation/too-large.ts";
import { locationOf, resolveTarget } from "../../routing/base-path.ts";
import type { Page } from "../../routing/page.ts";
import { flashCookie } from "../../session/flash-cookie.ts";
import { Remembering, remembers } from "./remember.ts";
import { isPath, ProtocolError } from "../wire/frames.ts";
import { preloadNewChunks } from "../assets/chunks.ts";
import type { ViewFeature } from "../view/feature.ts";
import { Run } from "../view/run.ts";
import type { View } from "../view/view.ts";
import { Account } from "../session/account.ts";
import { Flash } from "../session/flash.ts";
import { RefreshQueue } from "./refresh-queue.ts";
import { Retry } from "./retry.ts";
import { commitSession, hasUncommitted, WatchedSession } from "../session/session-sync.ts";
import { type Outcome, runPipeline } from "./socket-pipeline.ts";
import { storeOf } from "../session/view-cookies.ts";

export type HistoryMode = "push" | "replace" | "pop";

interface Move {
  mode: HistoryMode;
  keepScroll?: boolean;
  /** The browser adds the hash that it has. */
  keepHash?: boolean;
  /** The client's number for a navigation that it asked for. */
  number?: number;
  /** For the redirect, if the view's HTTP request is still open. */
  status?: number;
  /** It has been counted among the departures. */
  departs?: boolean;
}

const MAX_REDIRECTS = 10;
/** How long a browser gets to leave a page whose session has changed. */
const LEAVE_MS = 2000;

/** Orders the loads of one view, whose answers may come in any order. */
export class Navigation implements ViewFeature {
  /** Counts navigations. A load that finds it changed has been overtaken. */
  navigation = 0;
  /** The browser has been told that the server is navigating. */
  hasBegun = false;
  /** Those of the page on screen. A slow one does not hold up those of the next. */
  refreshes: RefreshQueue | undefined;
  refreshesStarted = 0;
  refreshShown = 0;
  newest: Promise<void> | undefined;
  /** The navigation that is on its way. */
  moving: Promise<void> | undefined;
  /** The same for where a refresh has been sent by a guard. */
  redirecting: Promise<void> | undefined;
  /** How often the user has left a page: by a link, through history, or by another handler's navigation. */
  departures = 0;
  /** The handler that made the last of those, for which it does not count. */
  departedBy: Run | undefined;
  /** Set while `load` fails for a reason that may pass. */
  retry: Retry | undefined;
  /** Repeats a change of query whose `load` has failed. */
  again: (() => unknown) | undefined;
  /** The views with which it takes turns in loads that no user has asked for. */
  group: unknown;
  /** The last refresh has failed. */
  failing = false;
  /** The guards had to be passed again, and have failed to run. Events wait, unless the user leaves. */
  unguarded = false;
  /** The values that `useSearchParam` shows ahead of their data. */
  readonly ahead = new Map<string, string>();
  /** The query as a script has left it, until the next navigation. */
  scriptsQuery: string | undefined;
  toldQuery: string | undefined;
  /** Redirects in a row that pages have thrown while rendering. */
  bounces = 0;
  /** A handler has changed the session, and left it to a navigation to replace the page that the old one allowed. */
  unjudged = false;
  /** Where the view's HTTP request is to be redirected. */
  redirect: { location: string; status: number } | undefined;
  /** Whether a leave guard has come on since the page showed this many patches. */
  hasToAsk: ((seen: number) => boolean) | undefined;

  dispose(): void {
    this.navigation++;
    this.retry?.end();
  }
}

export function departuresOf(view: View): number {
  return view.peekFeature(Navigation)?.departures ?? 0;
}

/** Whether the user has left the page that a handler began on. With `evenByIt`, its own navigation counts too. */
export function hasLeft(view: View, run: Run | undefined, evenByIt = false): boolean {
  const loads = view.peekFeature(Navigation);
  return !!run && !!loads && run.departures < loads.departures && (evenByIt || loads.departedBy !== run);
}

/** Throws for an address that no request could carry, since the page could then neither reload nor reconnect. */
export function checkLength({ site }: View, { pathname, search, hash }: URL): void {
  const length = pathname.length + search.length + hash.length;
  const limit = site.settings.maxUrlBytes;
  if (length > limit)
    throw new TooLarge(`This address has ${length} bytes, and maxUrlBytes is ${limit}. Keep long text in state.`);
}

/** Goes to another URL. Resolves when it shows, or when a later navigation has overtaken it. Throws for a bad target. */
export function navigate(view: View, to: string, move: Move): Promise<void> {
  const url = resolveTarget(to, view.page.url, view.site.manifest.base);
  const run = Run.current(view);
  if (view.stage === "ended" || hasLeft(view, run)) return Promise.resolve();
  if (url.origin === view.page.url.origin) checkLength(view, url);
  const loads = view.feature(Navigation);
  if (view.stage === "answering") {
    loads.redirect = { location: locationOf(url, view.page.url), status: move.status ?? 303 };
    return Promise.resolve();
  }
  loads.bounces = move.status && move.mode === "replace" ? loads.bounces + 1 : 0;
  loads.again = loads.scriptsQuery = undefined;
  const departs = url.pathname !== view.page.url.pathname || url.origin !== view.page.url.origin;
  if (departs) {
    loads.departures++;
    loads.departedBy = run;
  }
  const own = ++loads.navigation;
  const current = (): boolean => loads.navigation === own;
  // A search parameter is state, and setting it takes the user nowhere.
  const shows = !move.keepHash;
  if (shows) view.feature(Flash).navigationBegan();
  if (shows && !move.number) {
    loads.hasBegun = true;
    view.callFirst("navigation", "begin", locationOf(url, view.page.url));
  }
  loads.moving = track(view, travel(view, url, { ...move, departs }, current)).then(() => {
    if (!current()) return;
    loads.moving = undefined;
    view.peekFeature(Flash)?.navigationEnded(false);
    if (loads.hasBegun) view.call("navigation", "finish");
    loads.hasBegun = false;
  });
  return loads.moving;
}

/**
 * Runs the page's middleware and `load` again. With `quiet`, what they do to the session is not passed on to other tabs:
 * those would do the same in turn, for ever.
 */
export function refresh(view: View, quiet = false): Promise<void> {
  if (view.stage === "ended") return Promise.resolve();
  const loads = view.feature(Navigation);
  loads.refreshes ??= new RefreshQueue((isQuiet) => refreshNow(view, loads, isQuiet));
  return track(view, loads.refreshes.ask(quiet));
}

async function refreshNow(view: View, loads: Navigation, quiet: boolean): Promise<void> {
  do {
    // The page that is on its way may have loaded its data before whatever prompts this refresh.
    while (loads.moving && view.stage !== "ended") await loads.moving;
  } while (view.stage !== "ended" && (await reloadData(view, loads, quiet)) === "again");
}

function track(view: View, work: Promise<void>): Promise<void> {
  const loads = view.feature(Navigation);
  loads.newest = work.catch((error) => view.report(error, "handler", undefined));
  return loads.newest;
}

/** The newest navigation or refresh, if there has been one. It never rejects. */
export function newestLoad(view: View): Promise<void> | undefined {
  return view.peekFeature(Navigation)?.newest;
}

/** Visits a URL. If the session changes meanwhile by another hand, the guards have judged the wrong one and run again. */
async function load(view: View, url: URL, quiet: boolean): Promise<Outcome> {
  for (;;) {
    view.feature(Navigation).unjudged ||= hasUncommitted(view);
    const session = new WatchedSession(view, quiet);
    const flash = (json: string): void => view.feature(Flash).add(json);
    const outcome = await runPipeline(view.site, url, view.visitor, session, modesFor(view, url), flash);
    if (view.stage === "ended") return outcome;
    outcome.jar?.moveTo(storeOf(view));
    if (outcome.cookies.length) commitSession(view, { cookies: outcome.cookies, quiet, byPipeline: true });
    if (session.overtaken()) continue;
    outcome.flashes?.forEach(flash);
    return outcome;
  }
}

async function travel(view: View, target: URL, move: Move, current: () => boolean, leaving = false): Promise<void> {
  const { mode, keepScroll = false, number = 0 } = move;
  let url = target;
  const maxHops = MAX_REDIRECTS - view.feature(Navigation).bounces;
  for (let hops = 0; hops < maxHops && url.origin === view.page.url.origin; hops++) {
    checkRoom(view, move);
    const outcome = await load(view, url, false);
    const { page, location } = outcome;
    if (!current()) return;
    // Again, since the loads of a burst all begin before any has its data.
    checkRoom(view, move);
    if (location === undefined) {
      const stays = url.pathname === view.page.url.pathname && staysThrough(view, outcome);
      if (stays && url.search !== view.page.url.search) {
        // The old data must not show under the new address, where a handler would take it for the new record's.
        view.feature(Navigation).again = () => navigate(view, url.href, move);
        return;
      }
      // After a move through history the address has changed already, so the error page has to show.
      if (!stays && page?.error?.isRefusal && mode !== "pop" && !leaving)
        stay(view, move, new Refusal(page.error.message));
      if (!stays && (!page || needsPageLoad(view.page, page))) break;
      if (!stays) view.peekFeature(Remembering)?.beforeShowing(page as Page, mode);
      if (!stays && remembers(page as Page)) view.feature(Remembering);
      if (!move.keepHash) view.peekFeature(Flash)?.navigationEnded(true);
      view.callFirst("navigation", "leave");
      if (!stays && url.href !== view.page.url.href) view.feature(Navigation).refreshes = undefined;
      if (!stays) {
        const previous = view.page;
        showLoaded(view, page as Page);
        preloadNewChunks(view, previous);
      }
      view.tree.restorer = undefined;
      view.call(
        "navigation",
        "arrive",
        locationOf(url, view.page.url),
        mode,
        keepScroll && hops === 0,
        number,
        ...(move.keepHash && !hops ? [true] : []),
      );
      return;
    }
    const next = new URL(location, url);
    next.hash ||= url.hash;
    url = resolveTarget(next.href, url, "/");
  }
  carryFlashes(view, url);
  // A page that the user may no longer see must not stay live until the browser gets round to leaving it.
  if (leaving) return leave(view, locationOf(url, view.page.url));
  // It may be a download, after which the user is still here.
  if (move.departs) view.feature(Navigation).departures--;
  view.call("navigation", "load", locationOf(url, view.page.url), mode, number);
  if (view.feature(Navigation).unjudged) judgeIfStaying(view);
}

/** The page that shows them comes by a request of its own. */
function carryFlashes(view: View, to: URL): void {
  const { site, page } = view;
  const flash = view.peekFeature(Flash);
  if (!flash?.carried.length || to.origin !== page.url.origin) return;
  const cookies = [flashCookie(site.sealer, flash.carried, to, site.manifest.base)];
  commitSession(view, { cookies, byPipeline: true });
  flash.handOver();
}

function checkRoom(view: View, move: Move): void {
  if (!move.departs || view.hub.capacity.mayNavigate()) return;
  stay(view, move, new Error("A navigation was refused, since the server is full: see maxMemoryPercent."));
}

/** Ends a navigation with an error that the user is told of, on the page that they have. */
function stay(view: View, { departs }: Move, error: Error): never {
  if (departs) view.feature(Navigation).departures--;
  throw error;
}

/** A download leaves the page where it is. Its guards run late, or their redirect would cancel the browser's own move. */
function judgeIfStaying(view: View): void {
  const release = view.inbox.hold();
  setTimeout(() => {
    view.revalidate();
    release();
  }, LEAVE_MS).unref();
}

/** The kinds of page that the view can show at this URL. A static page has a view while it answers a plain POST. */
function modesFor({ page, stage }: View, url: URL): Page["mode"][] {
  if (stage === "answering") return ["live", "reload", "static"];
  if (page.url.pathname === url.pathname) return ["live", "reload"];
  return page.mode === "live" ? ["live"] : [];
}

function needsPageLoad(from: Page, to: Page): boolean {
  return from.url.pathname !== to.url.pathname && (to.mode !== "live" || from.mode !== "live");
}

async function reloadData(view: View, loads: Navigation, quiet: boolean): Promise<"again" | undefined> {
  const own = ++loads.refreshesStarted;
  const { navigation } = loads;
  const { url } = view.page;
  const loadIfWanted = async (): Promise<Outcome> => (view.stage === "ended" ? { cookies: [] } : load(view, url, true));
  // The quiet ones are those that no user has asked for.
  const outcome = await (quiet ? view.hub.rebuilds.run(loadIfWanted, loads.group) : load(view, url, false));
  const { page, location } = outcome;
  if (view.stage === "ended") return;
  // A later refresh has the last word, and may still be following a guard's redirect. Events stay held until it has.
  if (own < loads.refreshShown) return loads.redirecting?.then(() => undefined);
  // If a navigation has begun, this page may still stay, as when that leads to a download. So its guards still count.
  if (loads.navigation !== navigation && loads.moving) return "again";
  if (view.page.url.href !== url.href) return;
  loads.refreshShown = own;
  loads.failing = staysThrough(view, outcome);
  if (loads.failing) return;
  loads.unjudged = false;
  if (page) showLoaded(view, page);
  else if (view.stage === "answering") loads.redirect = { location: location ?? locationOf(url, url), status: 303 };
  else if (location === undefined) leave(view);
  else {
    const moved = ++loads.navigation;
    const refused = view.page;
    view.peekFeature(Flash)?.navigationBegan();
    loads.redirecting = travel(
      view,
      new URL(location, url),
      { mode: "replace" },
      () => loads.navigation === moved,
      true,
    );
    await loads.redirecting;
    await loads.moving;
    view.peekFeature(Flash)?.navigationEnded(false);
    // What overtook the redirect has left the refused page in place.
    if (view.page === refused && loads.navigation !== moved) return "again";
  }
}

function showLoaded(view: View, page: Page): void {
  const loads = view.feature(Navigation);
  loads.unjudged = loads.failing = loads.unguarded = false;
  loads.ahead.clear();
  if (!loads.again) {
    loads.retry?.end();
    loads.retry = undefined;
  }
  view.showLoaded(page);
}

/** A fault that may pass, such as a database that restarts, must not cost the user their page. It is tried again. */
function staysThrough(view: View, outcome: Outcome): boolean {
  const isOwnPage = !view.page.error && !view.peekFeature(Account)?.isStale;
  if (!outcome.mayPass || !isOwnPage || view.stage === "answering") return false;
  const loads = view.feature(Navigation);
  loads.retry ??= new Retry(view, () => retry(view, loads));
  loads.retry.failed(outcome.page?.error?.detail);
  return true;
}

async function retry(view: View, loads: Navigation): Promise<void> {
  loads.group = undefined;
  if (loads.failing || !loads.again) await refresh(view, true);
  if (!loads.failing) loads.again?.();
}

/** Makes the view pass its guards again. No event starts until it has, however long `load` fails. */
export function revalidate(view: View, group: unknown, quiet: boolean): void {
  view.feature(Navigation).group = group;
  const release = view.inbox.hold();
  void refresh(view, quiet).then(() => {
    const loads = view.peekFeature(Navigation);
    if (loads?.failing) loads.unguarded = true;
    release();
  });
}

function leave(view: View, location?: string): void {
  view.flush("even if held");
  view.link.control([RELOAD, location]);
  view.hub.end(view);
}

/** The browser asks to go somewhere. */
export function onNavigate(view: View, data: unknown): Promise<void> | void {
  const [path, mode, keepScroll, number] = Array.isArray(data) ? data : [];
  const valid = isPath(path) && ["push", "replace", "pop"].includes(mode) && Number.isSafeInteger(number);
  if (!valid) throw new ProtocolError("Malformed frame: a navigation of unknown shape");
  // What the user typed just before may have turned a guard on.
  if (view.peekFeature(Navigation)?.hasToAsk?.(Run.current(view)?.seen ?? Infinity))
    return view.call("leave-guard", [path, mode, keepScroll, number]);
  // Joined as text, so that a path such as "//host" stays a path.
  return navigate(view, view.page.url.origin + path, { mode, keepScroll: keepScroll === true, number });
}

/** A script has changed the address. */
export function onAddress(view: View, path: unknown): void {
  const url = isPath(path) && URL.parse(view.page.url.origin + path);
  if (!url || url.pathname !== view.page.url.pathname) return;
  const loads = view.feature(Navigation);
  // Each event repeats it until a navigation shows, which may have built on it already.
  if (!(loads.moving && loads.toldQuery === url.search)) loads.scriptsQuery = loads.toldQuery = url.search;
}
