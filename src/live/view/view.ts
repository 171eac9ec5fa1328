import { Cancelled, ControlFlow, Refusal } from "../../../runtime/control-flow.ts";
import type { Child } from "../../../runtime/elements/node.ts";
import { findMisnesting } from "../../../runtime/html/find-misnesting.ts";
import { BODY } from "../../../runtime/html/parser-rules.ts";
import { Skipping } from "../../../runtime/memo/skipping.ts";
import type { Redraw } from "../../../runtime/protocol.ts";
import { CALL, ROOT_HOLE } from "../../../runtime/protocol.ts";
import { describe, type Mounted, type MountedComponent } from "../../../runtime/tree/nodes.ts";
import { toContent } from "../../../runtime/tree/patch-content.ts";
import { type Failure, type Phase, Tree } from "../../../runtime/tree/tree.ts";
import { detached } from "../../foundation/async-context.ts";
import { diagnostics } from "../../foundation/diagnostics.ts";
import { TooLarge } from "../../foundation/too-large.ts";
import type { HeadHost } from "../../head/head.ts";
import { PageHead } from "../../head/page-head.ts";
import { errorPage, type Page, pageNode, withKnownParts } from "../../routing/page.ts";
import type { Site } from "../../routing/site.ts";
import { followsWork, isOutdated, perform, Scope, sessionForWork, type Work } from "../../routing/work/work.ts";
import type { CookieSession } from "../../session/session.ts";
import { type HandlerChange, Handlers } from "../events/handlers.ts";
import type { Hub } from "../hub/hub.ts";
import type { Stage } from "./lifecycle.ts";
import { Lifecycle } from "./lifecycle.ts";
import { Account } from "../session/account.ts";
import { Flash } from "../session/flash.ts";
import { type HistoryMode, navigate, revalidate } from "../navigation/navigation.ts";
import { commitSession, hasUncommitted } from "../session/session-sync.ts";
import type { Visitor } from "../visitor/visitor.ts";
import { OpenedCheckpoint } from "../checkpoint/open.ts";
import { CheckpointWriter } from "../checkpoint/writer.ts";
import { Link } from "../wire/outbox.ts";
import type { ViewFeature } from "./feature.ts";
import { sendHead } from "../assets/head.ts";
import { Hold } from "./held-patch.ts";
import { Inbox } from "./inbox.ts";
import { OwnWrites } from "../../queries/own-writes.ts";
import { QueuedOps } from "./queued-ops.ts";
import { Run } from "./run.ts";
import { afterMicrotasks, scheduleFlush } from "../hub/scheduler.ts";
import { ScopeRenewal } from "../session/scope-renewal.ts";

/** Renders in a row that an effect may cause through promises alone, before it counts as a loop. */
const MAX_ECHOES = 1000;

/** One page in one tab. It renders and sends patches; every other subject has a part of its own, or is a feature. */
export class View implements HeadHost {
  readonly hub: Hub;
  readonly site: Site;
  readonly session: CookieSession;
  readonly tree: Tree = new Tree(this);
  readonly link: Link = new Link();
  readonly inbox: Inbox = new Inbox(this);
  readonly visitor: Visitor;
  readonly lifecycle: Readonly<Lifecycle> = new Lifecycle();
  readonly head: PageHead = new PageHead();
  readonly handlers: Handlers = new Handlers(this);
  readonly saver: CheckpointWriter = new CheckpointWriter(this);
  private shown: Page;
  /** That of its latest work: the load of its page, an event or a message. */
  private scope: Scope | undefined;
  private changed = false;
  /** The browser needs the whole tree: with what a rebuild has taken over, or as the page of another account, or as it is. */
  private redrawing: OpenedCheckpoint | "account" | "damage" | undefined;
  /** The event that has led to the changes, or null if `load` has had a part in them. */
  private cause: Run | null | undefined;
  /** The event whose synchronous part is being rendered. */
  private answering: Run | undefined;
  private pageChanged = true;
  private scheduled = false;
  private flushing = false;
  private echoes = 0;
  private ops: QueuedOps | undefined;
  private features: Map<unknown, ViewFeature> | undefined;

  constructor(hub: Hub, site: Site, page: Page, session: CookieSession, visitor: Visitor) {
    this.hub = hub;
    this.site = site;
    this.shown = page;
    this.scope = page.scope;
    this.session = session;
    this.visitor = visitor;
    session.observer = this;
    this.tree.watcher = this.saver;
    if (site.manifest.memo) this.tree.skipping = new Skipping(site.manifest.dev && !site.manifest.isTest);
  }

  get page(): Page {
    return this.shown;
  }

  get stage(): Stage {
    return this.lifecycle.stage;
  }

  /** Something has changed that no flush has looked at. */
  get dirty(): boolean {
    return this.changed;
  }

  get dev(): boolean {
    return this.site.manifest.dev;
  }

  /** Runs the app's code for this view, whoever has woken it: in the scope of the view's latest work, or in none. */
  enter<Result>(task: () => Result): Result {
    return this.scope && !this.scope.isOutdated ? this.scope.run(() => Run.outside(task)) : detached(task);
  }

  /** Replaces a scope that the session has outdated. Gives a promise only if `around` waits. */
  renewScope(): Promise<void> | undefined {
    return this.scope?.isOutdated ? this.feature(ScopeRenewal).replace(this.scope) : undefined;
  }

  workOf(kind: "event" | "message" | "navigation", name: string, cause?: Work): Work {
    const session = sessionForWork(this.site.config, this.session);
    return { kind, name, url: this.page.url, session, locals: this.page.locals, cause };
  }

  /** Runs an event's or a message's handler inside the app's `around`. */
  perform(work: Work, task: () => unknown): unknown {
    const { config, settings } = this.site;
    const { page } = this;
    if (!followsWork(config)) return task();
    const inScope = (): unknown => {
      if (this.stage === "ended") throw new Cancelled("The view has ended.");
      // While `around` was waiting, the view may have moved on to a page of another tenant's.
      if (this.page.scope === page.scope) this.scope = Scope.current(config);
      return task();
    };
    return perform(config, work, inScope, settings.dataTimeoutMs);
  }

  now(): number {
    return this.hub.now();
  }

  /** `component` is the one that has changed, if any. */
  schedule(component?: MountedComponent): void {
    if (component && !this.answering) this.handlers.noteForeign(component);
    this.changed = true;
    if (this.scheduled || this.flushing) return;
    this.scheduled = true;
    scheduleFlush(this);
  }

  /** The scheduler's turn for this view. */
  wake(): void {
    this.scheduled = false;
    if (this.tree.waits) this.peekFeature(Hold)?.wake();
    if (this.dirty) this.flush();
    this.inbox.resume();
    if (this.redrawing) this.flush();
  }

  isHeld(): boolean {
    const hold = this.feature(Hold);
    if (this.redrawing instanceof OpenedCheckpoint) hold.allowed = this.redrawing.fallbacks;
    return hold.isOn;
  }

  /** It has rendered what the browser has not been sent. */
  get isAhead(): boolean {
    return this.tree.waits !== undefined && this.peekFeature(Hold)?.unsent !== undefined;
  }

  report(error: unknown, phase: Phase, component: MountedComponent | undefined, run = Run.current(this)): void {
    if (error instanceof Cancelled) return;
    if (error instanceof ControlFlow) {
      if (error instanceof Refusal && phase !== "render") this.refuse(error, run);
      else this.follow(error, "replace");
      return;
    }
    // The view cannot end here, in the middle of the diff.
    if (phase === "render" && this.shouldRetry(error, true)) this.tree.failure ??= { error, component };
    else this.log(error, phase, component);
    if (phase !== "handler" || !run?.number) return;
    const stack = this.dev ? String((error as Error | undefined)?.stack ?? error) : null;
    this.call("problem", error instanceof TooLarge ? "tooLarge" : "failed", run.number, stack);
  }

  private log(error: unknown, phase: Phase, component?: MountedComponent): void {
    const { url, locals } = this.page;
    this.site.report(error, { phase, component: component && describe(component), url, session: this.session, locals });
  }

  private refuse({ message }: Refusal, run: Run | undefined): void {
    this.call("problem", "refused", run?.number ?? 0, message, run?.onRefusal?.(message) === true);
  }

  sessionEnded(): void {
    this.feature(Account).sessionEnded();
    this.peekFeature(Flash)?.dropOld();
  }

  /** The next render shows what this event has done. */
  causedBy(run: Run): void {
    if (this.cause !== null) this.cause = run;
  }

  /** State has been set, which a change of a handler may come from. */
  noteWrite(state: unknown, from: unknown, to: unknown): void {
    if (this.answering) this.handlers.noteWrite(state, from, to);
  }

  postpone(): Promise<unknown> | undefined {
    return this.inbox.running ? this.peekFeature(OwnWrites)?.outcome() : undefined;
  }

  warn(message: string): void {
    this.site.warn(message);
  }

  /** Shows another page, or the same with other data, from the next flush on. */
  show(page: Page): void {
    this.shown = page;
    this.pageChanged = true;
    if (!this.answering) this.handlers.noteForeign(undefined);
    this.head.invalidate();
    this.schedule();
  }

  /** Shows a page that has just been through its middleware and `load`. */
  showLoaded(page: Page): void {
    this.cause = null;
    this.scope = page.scope;
    this.peekFeature(Account)?.pageLoaded();
    this.show(withKnownParts(page, this.shown));
  }

  /** Makes the first render start from the browser's checkpoint. */
  takeOver(handover: OpenedCheckpoint): void {
    this.redrawing = handover;
    this.head.invalidate();
  }

  /** Does what a thrown `redirect` or `httpError` asks for. */
  follow(flow: ControlFlow, mode: HistoryMode): void {
    if (flow.location === undefined) this.show(errorPage(this.page, flow, this.dev));
    else {
      try {
        void navigate(this, flow.location, { mode, status: flow.status });
      } catch (badTarget) {
        this.report(badTarget, "handler", undefined);
      }
    }
  }

  /** Makes the view pass its guards again. No event starts until it has. Views that one cause affects share a `group`. */
  revalidate(group: unknown = this.session.state.id, quiet = true): void {
    if (this.stage === "answering" || this.stage === "ended") return;
    detached(() => revalidate(this, group, quiet));
  }

  /** Sends the whole tree with the next patch, for the browser to reconcile its DOM with. */
  redraw(): void {
    this.redrawing ??= "damage";
    this.schedule();
  }

  /** Adds ops to the next patch, after those of the render. */
  after(...ops: unknown[]): void {
    this.queue("after", ops);
  }

  /** Runs a chunk of the client once the next patch's changes are in the DOM. */
  call(chunk: string, ...args: unknown[]): void {
    this.queue("after", [CALL, chunk, args]);
  }

  /** Runs a chunk of the client before the next patch changes the DOM. */
  callFirst(chunk: string, ...args: unknown[]): void {
    this.queue("before", [CALL, chunk, args]);
  }

  private queue(place: "before" | "after", ops: unknown[]): void {
    if (this.stage === "ended") return;
    this.schedule();
    this.ops ??= new QueuedOps();
    if (!this.ops.add(place, ops) && !this.link.isOpen(this.site.settings.maxBufferedBytes)) this.hub.end(this);
  }

  /** What a feature keeps for this view. */
  feature<Feature extends object>(Class: new (view: View) => Feature): Feature {
    this.features ??= new Map();
    let feature = this.features.get(Class);
    if (!feature) {
      feature = new Class(this);
      this.features.set(Class, feature);
    }
    return feature as Feature;
  }

  /** The same, if the feature has been used. */
  peekFeature<Feature extends object>(Class: new (view: View) => Feature): Feature | undefined {
    return this.features?.get(Class) as Feature | undefined;
  }

  tellFeatures(news: keyof ViewFeature): void {
    if (this.features) for (const feature of this.features.values()) feature[news]?.();
  }

  /** Brings the tree up to date. A render error that no boundary catches turns the page into the error page. */
  render(live: boolean, handover?: OpenedCheckpoint): boolean {
    // The handler of a plain POST has changed the session, and this is still the scope of its request.
    if (isOutdated()) return this.enter(() => this.render(live, handover));
    const { tree } = this;
    let ranEffects = false;
    do {
      if (this.pageChanged) {
        this.pageChanged = false;
        this.tellFeatures("pageChanged");
        this.renderPage(pageNode(this.page), handover);
      }
      if (handover) this.finishMounting(handover);
      ranEffects = tree.flush(live) || ranEffects;
      const { failure } = tree;
      if (failure) {
        tree.failure = undefined;
        if (this.shouldRetry(failure.error, false)) return this.giveUp(failure);
        this.report(failure.error, "render", failure.component);
        if (!(failure.error instanceof ControlFlow)) this.show(errorPage(this.page, failure.error, this.dev));
      }
    } while (this.pageChanged && this.stage !== "ended");
    this.tellFeatures("rendered");
    return ranEffects;
  }

  /**
   * Data that fails in a rebuild may come back, as a `load` may, so the browser keeps its page and tries again. An error that a
   * boundary would show is worth that only for a while, and only where state would be lost with it.
   */
  private shouldRetry(error: unknown, isCaught: boolean): boolean {
    const { redrawing } = this;
    if (!(redrawing instanceof OpenedCheckpoint) || !this.isAhead || this.dev || error instanceof ControlFlow) return false;
    return !isCaught || (redrawing.hasLost && this.hub.hasPatience(this.lifecycle.tab as string));
  }

  private giveUp({ error, component }: Failure): false {
    this.log(error, "render", component);
    this.hub.end(this);
    return false;
  }

  private finishMounting(handover: OpenedCheckpoint): void {
    do this.tree.flush(false);
    while (!this.tree.isHeld && handover.mountAgain(pageNode(this.page)));
  }

  private renderPage(page: Child, handover: OpenedCheckpoint | undefined): void {
    const { tree, redrawing } = this;
    if (!tree.root && handover) handover.mount(tree, page);
    else if (!this.peekFeature(Account)?.remount(page)) tree.render(page);
    else if (redrawing) this.redrawing = "account";
  }

  /** Calls an event's handler, and sends the answer. That is done here and now, so it needs no turn of the scheduler. */
  answer<Result>(run: Run, handle: () => Result): Result {
    const { scheduled } = this;
    this.scheduled = true;
    this.answering = run;
    try {
      return handle();
    } finally {
      this.scheduled = scheduled;
      this.causedBy(run);
      this.flush();
      this.answering = undefined;
      run.answered(this.isAhead);
    }
  }

  /** Brings the browser's checkpoint up to date. With `last`, as in a drain, even if the browser is behind. */
  checkpoint(last: boolean): void {
    this.flush(last);
    if (this.stage === "ended" || this.isAhead || !(last || this.link.isOpen(this.site.settings.maxBufferedBytes)))
      return;
    const ops = this.saver.catchUp(last);
    if (ops) this.link.send([0, ...ops]);
  }

  /** Renders and sends one patch. The changes wait while the browser is away or behind, and while data is missing. */
  flush(force: boolean | "even if held" = false): void {
    if (this.flushing || this.stage === "ended") return;
    if (!force && !this.link.isOpen(this.site.settings.maxBufferedBytes)) return;
    if (this.renewScope() && !force) return;
    const start = performance.now();
    this.enter(() => this.renderAndSend(force === "even if held"));
    const durationMs = performance.now() - start;
    if (diagnostics.render.hasSubscribers) diagnostics.render.publish({ url: this.page.url, durationMs });
    this.hub.capacity.rendered(durationMs);
  }

  private renderAndSend(evenIfHeld: boolean): void {
    const { tree, inbox } = this;
    this.flushing = true;
    try {
      const { nextId } = tree;
      // The browser holds its events while it waits for a redraw. Those that it sent before need the old ids.
      const unsent = tree.waits && this.peekFeature(Hold)?.unsent;
      const redraws = unsent?.redraws || (this.redrawing !== undefined && inbox.empty);
      const patch: unknown[] = unsent?.patch ?? [0];
      tree.patch = redraws ? undefined : patch;
      const handover = this.redrawing instanceof OpenedCheckpoint ? this.redrawing : undefined;
      if (this.render(true, handover)) afterMicrotasks(() => this.checkForLoop());
      if (!tree.root) return;
      const cause = this.cause ?? undefined;
      const found = redraws
        ? "meaning"
        : this.handlers.update((this.answering ?? cause)?.listener, this.answering !== undefined);
      const drift = found === "none" || unsent?.drift === "meaning" ? (unsent?.drift ?? found) : found;
      if (tree.waits?.size) tree.waits.actedOn(cause?.listener?.element);
      if (tree.isHeld && !evenIfHeld) this.holdBack({ patch, drift, redraws });
      else this.send(patch, drift, redraws, tree.nextId !== nextId);
      tree.patch = undefined;
      this.changed = false;
    } catch (error) {
      // The tree and the browser may disagree now, as after a value whose `toString` throws. A rebuild starts clean.
      this.log(error, "render");
      this.hub.end(this);
    } finally {
      this.flushing = false;
    }
    if (tree.stale || this.pageChanged) this.schedule();
  }

  private holdBack(unsent: Hold["unsent"]): void {
    const hold = this.feature(Hold);
    hold.unsent = unsent;
    hold.begin();
  }

  private send(patch: unknown[], drift: HandlerChange, redraws: boolean, hasGrown: boolean): void {
    const { tree } = this;
    const cause = this.cause ?? undefined;
    if (tree.waits) this.peekFeature(Hold)?.end();
    patch[0] = this.inbox.takeUnreported();
    if (redraws) this.writeRedraw(patch);
    if (this.dev && (redraws || hasGrown)) this.isMisnested();
    if (redraws || tree.pendingHoles?.hasChanges) this.writePendingHoles(patch, redraws);
    if (hasUncommitted(this)) commitSession(this);
    if (this.head.changed) sendHead(this);
    const whole = this.ops?.around(patch) ?? patch;
    this.ops = this.cause = undefined;
    this.saver.sendWith(whole, drift, cause);
  }

  /** Right after the render's own ops, so that no chunk that a later op waits for lets the server's values show. */
  private writePendingHoles(patch: unknown[], all: boolean): void {
    const holes = this.tree.pendingHoles?.take(all) ?? [];
    if (holes.length) patch.push(CALL, "actions", [holes]);
  }

  private writeRedraw(patch: unknown[]): void {
    const { tree, handlers, redrawing } = this;
    const firstId = tree.nextId;
    const before = handlers.save();
    this.redrawing = undefined;
    tree.patch = patch;
    handlers.clear();
    const content = toContent(tree.root as Mounted, ROOT_HOLE, tree);
    handlers.update();
    const redraw: Partial<Redraw> =
      redrawing instanceof OpenedCheckpoint
        ? redrawing.report(this)
        : { otherAccount: redrawing === "account", ...handlers.compareWith(before) };
    patch.push(CALL, "reconcile", [firstId, content, redraw]);
  }

  private checkForLoop(): void {
    this.echoes = this.tree.stale ? this.echoes + 1 : 0;
    if (this.echoes < MAX_ECHOES) return;
    this.echoes = 0;
    this.tree.stopLoop();
  }

  /** Whether an HTML parser would rearrange the page. Development says where. */
  isMisnested(): boolean {
    let found = false;
    findMisnesting(this.tree.root as Mounted, BODY, (problem) => {
      found = true;
      if (this.dev) this.warn(`Invalid nesting: ${problem}. Browsers rearrange it, so the page has to be drawn twice.`);
    });
    return found;
  }

  /** Only the hub calls this. */
  dispose(): void {
    this.session.observer = undefined;
    this.enter(() => {
      this.tree.dispose();
      this.tellFeatures("dispose");
    });
    // A queue may hold on to an ended view for a while, and each of these leads to the whole tree.
    this.handlers.clear();
    this.saver.forgetAll();
    this.features = this.ops = this.cause = this.redrawing = undefined;
  }
}
