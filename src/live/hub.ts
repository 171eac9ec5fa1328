import { setTimeout as sleep } from "node:timers/promises";
import { CLOSE_LEFT, CLOSE_REFUSED, GOODBYE } from "../../runtime/protocol.ts";
import { diagnostics } from "../app/diagnostics.ts";
import { randomId } from "../app/random-id.ts";
import type { Site } from "../routing/site.ts";
import { NO_SESSION, type SessionState } from "../session/session.ts";
import { CheckpointPacer } from "./checkpoint-pacer.ts";
import type { Refusal } from "./frames.ts";
import type { Transport } from "./link.ts";
import type { RevalidationMark } from "./revalidate.ts";
import { adoptSession } from "./session-sync.ts";
import type { Stage, View } from "./view.ts";

/** "Service Restart": the browser connects again, and has its view rebuilt. */
export const CLOSE_RESTART = 1012;

/** Room for sockets that return to their views while the old ones are still half open. */
const SPARE_CONNECTIONS = 10_000;

/** Every view of one app in this process, and the passage of each from stage to stage. */
export class Hub {
  /** The start of every token, by which a request finds the process that has its view. */
  readonly name: string;
  readonly views = new Map<string, View>();
  readonly checkpoints = new CheckpointPacer();
  readonly traffic = { connections: 0, bytesIn: 0, bytesOut: 0 };
  /** Oldest first. */
  readonly unclaimed = new Set<View>();
  readonly parked = new Set<View>();
  site: Site;
  /** No new connection is taken. */
  closing = false;
  /** Taken before the guards of a new view run. */
  revalidationMark: RevalidationMark = {};
  /** Passes a changed session on to other processes. */
  onSessionChanged: ((id: string, state: SessionState) => void) | undefined;
  private readonly bySession = new Map<string, View[]>();
  private unclaimedHoles = 0;
  private timer: NodeJS.Timeout | undefined;

  constructor(site: Site, name: string = randomId().slice(0, 6)) {
    this.site = site;
    this.name = name;
  }

  /** Whole milliseconds that never run backwards. */
  now(): number {
    return Math.floor(performance.now());
  }

  /** Whether another view fits, after giving up one that nobody is using if need be. */
  makeRoom(): boolean {
    if (this.views.size < this.site.settings.maxViews) return true;
    const [spare] = this.unclaimed.size ? this.unclaimed : this.parked;
    if (spare) this.end(spare);
    else this.site.warn(`Refusing new views: this process has maxViews (${this.site.settings.maxViews}).`);
    return spare !== undefined;
  }

  /** Whether there are so many connections, counting those that have yet to say hello, that no more are taken. */
  isCrowded(): boolean {
    return this.traffic.connections >= this.site.settings.maxViews + SPARE_CONNECTIONS;
  }

  /** Takes in a rendered view, which then waits for its socket. */
  add(view: View): void {
    view.token = [this.name, randomId()].join(".");
    this.views.set(view.token, view);
    this.index(view);
    this.wait(view, "unclaimed", this.unclaimed, view.site.settings.maxUnclaimedViews, view.site.settings.claimMs);
    // A crawler's visits to one long page would otherwise fill the heap well within the count.
    this.unclaimedHoles += view.tree.nextId;
    for (const oldest of this.unclaimed) {
      if (oldest === view || this.unclaimedHoles <= view.site.settings.maxUnclaimedHoles) break;
      this.end(oldest);
    }
    const { heartbeatMs, claimMs, parkMs } = this.site.settings;
    this.timer ??= setInterval(() => this.sweep(), Math.min(4000, heartbeatMs, claimMs, parkMs) / 4).unref();
  }

  private wait(view: View, stage: Stage, group: Set<View>, max: number, ms: number): void {
    view.stage = stage;
    view.deadline = this.now() + ms;
    group.add(view);
    // Ending one costs its user little: the view is rebuilt when its socket comes.
    if (group.size > max) this.end(group.values().next().value as View);
  }

  private stopWaiting(view: View): void {
    // An unclaimed view does not render, so it has the ids that it came with.
    if (this.unclaimed.delete(view)) this.unclaimedHoles -= view.tree.nextId;
    this.parked.delete(view);
  }

  /** Makes a view live on a transport, in place of any half-open one that it had. */
  attach(view: View, transport: Transport): void {
    const { link } = view;
    if (view.stage === "unclaimed") view.savedAt = this.now();
    link.transport?.close();
    link.transport = transport;
    link.silentBeats = 0;
    this.stopWaiting(view);
    view.stage = "live";
    view.deadline = this.now() + view.site.settings.heartbeatMs;
  }

  park(view: View): void {
    if (view.stage !== "live") return;
    view.link.transport?.close();
    view.link.transport = undefined;
    view.tellFeatures("disconnected");
    this.announce("park", view);
    this.wait(view, "parked", this.parked, view.site.settings.maxParkedViews, view.site.settings.parkMs);
  }

  end(view: View, code: number = CLOSE_RESTART, reason?: string): void {
    if (view.stage === "ended") return;
    view.left = code === CLOSE_LEFT;
    if (view.tab) this.announce("end", view);
    view.link.transport?.close(code, reason);
    view.link.transport = undefined;
    this.views.delete(view.token);
    this.stopWaiting(view);
    this.checkpoints.cancel(view);
    view.dispose();
    this.index(view);
  }

  refuse(view: View, { message }: Refusal): void {
    view.site.logger.warn({ path: view.page.url.pathname }, `Closed a connection. ${message}`);
    this.end(view, CLOSE_REFUSED, message);
  }

  announce(type: "claim" | "resume" | "rebuild" | "park" | "end", view: View): void {
    if (diagnostics.connection.hasSubscribers) diagnostics.connection.publish({ type, url: view.page.url });
  }

  /** Lists a view under its current session. */
  index(view: View): void {
    const id = view.stage === "ended" ? "" : view.session.stored.id;
    if (id === view.sessionId) return;
    const others = this.bySession.get(view.sessionId)?.filter((other) => other !== view);
    if (others?.length) this.bySession.set(view.sessionId, others);
    else this.bySession.delete(view.sessionId);
    view.sessionId = id;
    if (id) this.bySession.set(id, (this.bySession.get(id) ?? []).concat(view));
  }

  /** A session has changed here, in a request or in `source`. Its other views follow, in every process. */
  sessionChanged(id: string, state: SessionState, source?: View): void {
    if (!id) return;
    // A view may be held with a copy of the old cookie, so a session with another id reaches a tab by its cookie alone.
    const passed = state.id === id ? state : NO_SESSION;
    this.updateSession(id, passed, source);
    this.onSessionChanged?.(id, passed);
  }

  updateSession(id: string, state: SessionState, except?: View): void {
    for (const view of this.bySession.get(id) ?? []) {
      if (view === except) continue;
      // Nobody has claimed it, and perhaps nobody will. If a socket comes, it is rebuilt with the cookie of that time.
      if (view.stage === "unclaimed") this.end(view);
      else adoptSession(view, state);
    }
  }

  private sweep(): void {
    const now = this.now();
    for (const view of this.views.values()) {
      if (view.deadline > now) continue;
      const { heartbeatMs, checkpointMaxAgeMs } = view.site.settings;
      if (view.stage !== "live") this.end(view);
      else if (view.link.silentBeats++ >= 2) this.park(view);
      else {
        view.deadline = now + heartbeatMs;
        view.link.ping();
        if (view.session.state.expires < Date.now()) adoptSession(view, view.site.cookies.read(undefined).state);
        if (view.hasCheckpoint && now - view.savedAt > checkpointMaxAgeMs / 2) this.checkpoints.request(view);
      }
    }
    if (this.views.size) return;
    clearInterval(this.timer);
    this.timer = undefined;
  }

  /**
   * Ends every view in a way that loses nothing: running handlers finish, then the browser gets a last checkpoint and is
   * told to connect again. Views take their turns over `spreadMs`, so that the next server is not hit by all at once.
   */
  async drain(spreadMs: number, waitMs: number): Promise<void> {
    const views = [...this.views.values()];
    const start = this.now();
    const span = Math.min(spreadMs, views.length * 20);
    const ending: Promise<void>[] = [];
    for (const [index, view] of views.entries()) {
      const delay = start + (span * index) / views.length - this.now();
      if (delay >= 1) await sleep(delay);
      ending.push(this.handOver(view, start + span + waitMs));
    }
    await Promise.all(ending);
  }

  private async handOver(view: View, deadline: number): Promise<void> {
    view.inbox.hold();
    view.draining = true;
    view.tellFeatures("draining");
    while (view.inbox.running && view.stage !== "ended" && this.now() < deadline) await sleep(10);
    if (view.stage === "live") {
      this.checkpoints.send(view, true);
      view.link.control([GOODBYE]);
    }
    this.end(view);
  }
}
