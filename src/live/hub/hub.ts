import type { ControlFlow } from "../../../runtime/control-flow.ts";
import { Folding } from "../../../runtime/fold/pack.ts";
import { Skipping } from "../../../runtime/memo/skipping.ts";
import { CLOSE_LEFT, CLOSE_REFUSED } from "../../../runtime/protocol.ts";
import { detached } from "../../foundation/async-context.ts";
import { diagnostics } from "../../foundation/diagnostics.ts";
import { FairQueue } from "../../foundation/fair-queue.ts";
import { randomId } from "../../foundation/random-id.ts";
import type { Incoming } from "../../routing/context.ts";
import type { Page } from "../../routing/page.ts";
import type { Site } from "../../routing/site.ts";
import type { CookieSession } from "../../session/session.ts";
import { HeadSync } from "../assets/head.ts";
import { follow, revalidate } from "../navigation/navigation.ts";
import { adoptSession, SessionSync } from "../session/session-sync.ts";
import { Sessions } from "../session/sessions.ts";
import type { Stage } from "../view/lifecycle.ts";
import { saveCheckpoint } from "../view/update-cycle.ts";
import { View } from "../view/view.ts";
import type { HistoryMode, ViewHub } from "../view/view-hub.ts";
import { Visitor } from "../visitor/visitor.ts";
import type { ProtocolError } from "../wire/frames.ts";
import type { Transport } from "../wire/outbox.ts";
import { Capacity } from "./capacity.ts";
import { CheckpointTimer } from "./checkpoint-timer.ts";
import { memoryLimits } from "./memory.ts";
import type { Guarded, RevalidationMark } from "./revalidate.ts";
import { scheduleRender } from "./scheduler.ts";

/** "Service Restart": the browser connects again, and has its view rebuilt. */
export const CLOSE_RESTART = 1012;

/** Room for sockets that return to their views while the old ones are still half open. */
const SPARE_CONNECTIONS = 10_000;

const MEMORY_CHECK_MS = 200;
const SLOW_REBUILD_MS = 30_000;
const SLOW_REQUEST_MS = 2000;
const BYTES_PER_REQUEST = 4 * 1024 * 1024;

function maxRunningRequests(): number {
  const { heap, machine } = memoryLimits();
  return Math.min(heap, machine) / BYTES_PER_REQUEST;
}

export const runningHubs = new Set<Hub>();

/** Every view of one app in this process, and the passage of each from stage to stage. */
export class Hub implements ViewHub<View> {
  /** The start of every token, by which a request finds the process that has its view. */
  readonly name: string;
  readonly views = new Map<string, View>();
  /** The sockets and event streams of endpoints. `leave` closes one so that its client comes back. */
  readonly streams = new Set<Guarded & { leave(): void }>();
  readonly sessions: Sessions = Sessions.of(this);
  readonly checkpoints = new CheckpointTimer();
  readonly capacity: Capacity = new Capacity(this);
  /** The loads that no user has asked for, and that come for all tabs at once: after a crash, or `revalidateViews`. */
  readonly rebuilds: FairQueue = new FairQueue(() => this.site.settings.maxRunningRebuilds, SLOW_REBUILD_MS);
  /** Requests for pages, which hold their data before there is a view to count. */
  readonly requests: FairQueue = new FairQueue(maxRunningRequests, SLOW_REQUEST_MS);
  readonly traffic = { connections: 0, bytesIn: 0, bytesOut: 0 };
  /** Oldest first. */
  readonly unclaimed = new Set<View>();
  readonly parked = new Set<View>();
  site: Site;
  /** It is about to close, and says so to balancers. */
  leaving = false;
  /** No new connection is taken. */
  closing = false;
  /** Taken before the guards of a new view run. */
  revalidationMark: RevalidationMark = {};
  private readonly failingSince = new Map<string, number>();
  private unclaimedHoles = 0;
  private timer: NodeJS.Timeout | undefined;
  private memoryTimer: NodeJS.Timeout | undefined;

  constructor(site: Site, name: string = randomId().slice(0, 6)) {
    this.site = site;
    this.name = name;
  }

  /** Whole milliseconds that never run backwards. */
  now(): number {
    return Math.floor(performance.now());
  }

  /** Makes a view with the features that every page has. It is no part of the hub until it is added. */
  createView(site: Site, page: Page, session: CookieSession, incoming: Incoming | Visitor): View {
    const view = new View(this, site, page, session, incoming instanceof Visitor ? incoming : new Visitor(incoming));
    const { memo, dev, isTest } = site.manifest;
    const checksSkips = !!memo && dev && !isTest;
    if (memo) view.tree.skipper = new Skipping(checksSkips);
    // That check renders every component, which would unfold every row at once.
    if (!checksSkips) view.tree.folder = new Folding();
    view.feature(SessionSync);
    view.feature(HeadSync);
    return view;
  }

  schedule(view: View): void {
    scheduleRender(view);
  }

  follow(view: View, flow: ControlFlow, mode: HistoryMode): void {
    follow(view, flow, mode);
  }

  revalidate(view: View, group: unknown, quiet: boolean): void {
    revalidate(view, group, quiet);
  }

  /** Whether there are so many connections, counting those that have yet to say hello, that no more are taken. */
  isCrowded(): boolean {
    return this.traffic.connections + this.streams.size >= this.site.settings.maxViews + SPARE_CONNECTIONS;
  }

  /** Whether a token, from whichever server, is that of a page which has only just been sent. */
  isFresh(token: string): boolean {
    return Date.now() - Number.parseInt(token.split(".")[2], 36) * 1000 < this.site.settings.claimMs;
  }

  hasPatience(tab: string): boolean {
    const limit = this.site.settings.dataTimeoutMs;
    for (const [other, since] of this.failingSince) {
      if (this.now() - since < limit * 2) break;
      this.failingSince.delete(other);
    }
    if (!this.failingSince.has(tab)) this.failingSince.set(tab, this.now());
    return this.now() - (this.failingSince.get(tab) as number) < limit;
  }

  /** Takes in a rendered view, which then waits for its socket. */
  add(view: View): void {
    view.lifecycle.token = [this.name, randomId(), Math.floor(Date.now() / 1000).toString(36)].join(".");
    this.views.set(view.lifecycle.token, view);
    view.feature(SessionSync).list();
    this.wait(view, "unclaimed", this.unclaimed, this.capacity.maxUnclaimed, view.site.settings.claimMs);
    // A crawler's visits to one long page would otherwise fill the heap well within the count.
    this.unclaimedHoles += view.tree.nextId;
    for (const oldest of this.unclaimed) {
      if (oldest === view || this.unclaimedHoles <= view.site.settings.maxUnclaimedHoles) break;
      this.end(oldest);
    }
    const { heartbeatMs, claimMs, parkMs } = this.site.settings;
    this.timer ??= setInterval(detached, Math.min(4000, heartbeatMs, claimMs, parkMs) / 4, () => this.sweep()).unref();
    this.memoryTimer ??= setInterval(detached, MEMORY_CHECK_MS, () => this.capacity.check()).unref();
  }

  private wait(view: View, stage: Stage, group: Set<View>, max: number, ms: number): void {
    view.lifecycle.stage = stage;
    view.lifecycle.deadline = this.now() + ms;
    group.add(view);
    // Ending one costs its user little: the view is rebuilt when its socket comes.
    if (group.size > max) this.end(group.values().next().value as View);
  }

  private stopWaiting(view: View): void {
    // An unclaimed view does not render, so it has the ids that it came with.
    if (this.unclaimed.delete(view)) this.unclaimedHoles -= view.tree.nextId;
    this.parked.delete(view);
  }

  /** Makes a view live for a tab, on this transport. */
  attach(view: View, tab: string, transport: Transport): void {
    view.outbox.attach(transport);
    view.lifecycle.tab = tab;
    this.stopWaiting(view);
    view.lifecycle.stage = "live";
    view.lifecycle.deadline = this.now() + view.site.settings.heartbeatMs;
  }

  park(view: View): void {
    if (view.stage !== "live") return;
    view.outbox.detach();
    view.announce("disconnected");
    this.announce("park", view);
    this.wait(view, "parked", this.parked, view.site.settings.maxParkedViews, view.site.settings.parkMs);
  }

  end(view: View, code: number = CLOSE_RESTART, reason?: string): void {
    if (view.stage === "ended") return;
    if (code === CLOSE_LEFT) view.lifecycle.departure = "left";
    if (view.lifecycle.tab) this.announce("end", view);
    view.outbox.detach(code, reason);
    this.views.delete(view.lifecycle.token);
    this.stopWaiting(view);
    this.checkpoints.cancel(view);
    view.lifecycle.stage = "ended";
    view.dispose();
  }

  refuse(view: View, { message }: ProtocolError): void {
    view.site.logger.warn({ path: view.page.url.pathname }, `Closed a connection. ${message}`);
    this.end(view, CLOSE_REFUSED, message);
  }

  announce(type: "claim" | "resume" | "rebuild" | "park" | "end", view: View): void {
    if (diagnostics.connection.hasSubscribers) diagnostics.connection.publish({ type, url: view.page.url });
  }

  private sweep(): void {
    const now = this.now();
    for (const view of this.views.values()) {
      if (view.lifecycle.deadline > now) continue;
      const { heartbeatMs } = view.site.settings;
      if (view.stage !== "live") this.end(view);
      else if (!view.outbox.beat()) this.park(view);
      else {
        view.lifecycle.deadline = now + heartbeatMs;
        if (view.session.state.expires < Date.now()) adoptSession(view, view.site.cookies.read(undefined).state);
        if (view.checkpoint.isAging) saveCheckpoint(view, false);
      }
    }
    if (this.views.size) return;
    clearInterval(this.timer);
    clearInterval(this.memoryTimer);
    this.timer = this.memoryTimer = undefined;
  }
}
