import { functionOf } from "../../../runtime/elements/closure.ts";
import { LISTENER_PREFIX, type Redraw } from "../../../runtime/protocol.ts";
import { isMounted, type Replaced } from "../../../runtime/tree/event-targets.ts";
import type { MountedElement } from "../../../runtime/tree/nodes.ts";
import type { Run } from "../view/run.ts";
import type { View } from "../view/view.ts";
import { type Author, type Circumstances, decide } from "./decide.ts";
import { readAlike } from "./digest.ts";
import { Digests, Places, type SavedDigest } from "./digests.ts";
import { isEdit, listenersWithOtherText, resetDrafts } from "./fields.ts";
import { History, type PastChange } from "./history.ts";
import { handlerAt, keyOfListener, type Listener, rowByPlace } from "./listeners.ts";

/** How a render has changed the handlers: not at all, by new or fewer listeners alone, or for one that was there. */
export type Drift = "none" | "listeners" | "meaning";

/** When the browser made an event, by the number of patches that the page showed. */
export interface Moment {
  readonly shown: number;
  /** When the typing that it carries began. */
  readonly typedAt: number;
}

const PRUNE_MS = 1000;

/** Follows how one view's handlers change, and picks the one that an event runs. */
export class Handlers {
  private readonly view: View;
  private digests = new Digests();
  /** Only of listeners whose handler has changed. */
  private histories: Map<string, History> | undefined;
  /** Changes under a `<Suspense>` that still shows what went with the old handler. */
  private unshown: [MountedElement, PastChange][] | undefined;
  /** Elements from this id on have not been looked at. */
  private nextId = 0;
  private renders = 0;
  private prunedAt = 0;

  constructor(view: View) {
    this.view = view;
  }

  /**
   * Call it after each render. `cause` is the event that has led to it, and `isOwn` says that the render is that event's
   * synchronous effect and nothing else.
   */
  update(cause?: Run, isOwn = false): Drift {
    const { tree } = this.view;
    const { targets } = tree;
    const { digests } = this;
    const replaced = targets.takeReplaced();
    let hasMeaning = this.unshown !== undefined && this.reveal();
    if (replaced) hasMeaning = this.record(replaced, cause, isOwn) || hasMeaning;
    if (tree.nextId !== this.nextId) digests.add(targets.from(this.nextId));
    targets.watcher = digests;
    this.nextId = tree.nextId;
    if (this.histories) this.prune(this.histories);
    const { hasChanged } = digests;
    digests.hasChanged = false;
    return hasMeaning ? "meaning" : hasChanged ? "listeners" : "none";
  }

  /** Returns whether the browser must hear of this render. */
  private record(replaced: Replaced[], cause: Run | undefined, isOwn: boolean): boolean {
    const { view, digests } = this;
    const [patch, time, render] = [view.link.sent + 1, view.hub.now(), ++this.renders];
    const { hasChanged } = digests;
    const places = new Places();
    const retargeted: Replaced[] = [];
    let isForeign = false;
    digests.hasChanged = false;
    for (const listener of replaced) {
      const { element, name, before } = listener;
      if (name[0] !== LISTENER_PREFIX || !isMounted(element) || readAlike(before, handlerAt(listener))) continue;
      const history = this.historyOf(listener);
      if (history.changes.at(-1)?.render === render) continue;
      // What is typed shows at once, whatever else the page is waiting for.
      const isShown = (isOwn && isEdit(cause)) || !view.tree.waits?.showsOldAround(element);
      const by = isOwn ? this.ownAuthor(listener, cause as Run, isShown) : "foreign";
      const change = { before, by, patch: isShown ? patch : Number.POSITIVE_INFINITY, time, render };
      history.add(change);
      if (!isShown) this.unshown = [...(this.unshown ?? []), [element, change]];
      const isUsers = by === "user" || by === "same control";
      isForeign ||= !isUsers;
      digests.update(listener, isUsers ? 0 : patch, places);
      retargeted.push(listener);
    }
    for (const listener of listenersWithOtherText(replaced, retargeted, cause, isOwn)) {
      this.historyOf(listener).replacedAt = patch;
      digests.update(listener, patch, places);
    }
    resetDrafts(view, retargeted, cause);
    const hasMeaning = digests.hasChanged || isForeign;
    digests.hasChanged ||= hasChanged;
    return hasMeaning;
  }

  private ownAuthor({ element, hole, name }: Listener, cause: Run, isShown: boolean): Author {
    if (!isShown || (this.view.tree.isHeld && !isEdit(cause))) return "user, not shown";
    return cause.element === element && cause.hole === hole && cause.name === name ? "same control" : "user";
  }

  private historyOf({ element, hole, name }: Listener): History {
    const listener = { element, hole, name };
    const key = keyOfListener(listener);
    this.histories ??= new Map();
    const history = this.histories.get(key) ?? new History(listener);
    this.histories.set(key, history);
    return history;
  }

  /** Returns whether the next patch shows any of those changes. */
  private reveal(): boolean {
    const { tree, link, hub } = this.view;
    const all = this.unshown ?? [];
    const left = all.filter(([element, change]) => {
      if (tree.waits?.showsOldAround(element)) return true;
      Object.assign(change, { patch: link.sent + 1, time: hub.now() });
      return false;
    });
    this.unshown = left.length ? left : undefined;
    return left.length < all.length;
  }

  private prune(histories: Map<string, History>): void {
    const { link, hub } = this.view;
    const now = hub.now();
    if (now - this.prunedAt < PRUNE_MS) return;
    this.prunedAt = now;
    const isConfirmed = (patch: number): boolean => link.hasConfirmed(patch);
    let isWaiting = false;
    for (const [key, history] of histories) {
      if (!isMounted(history.listener.element)) histories.delete(key);
      else isWaiting = history.prune(now, isConfirmed) || isWaiting;
    }
    if (isWaiting) link.askForConfirmation();
  }

  /** The function that an event runs, or why it is dropped. */
  pick(listener: Listener, { shown, typedAt }: Moment): unknown | "changed" | "replaced" {
    const newest = handlerAt(listener);
    const history = this.histories?.get(keyOfListener(listener));
    if (!history) return functionOf(newest);
    const now = this.view.hub.now();
    history.prune(now, () => false);
    if (typedAt < history.replacedAt) return "replaced";
    if (shown < history.forgottenAt) return "changed";
    const first = history.changes.findIndex(({ patch }) => patch > shown);
    if (first < 0) return functionOf(newest);
    const { name, element } = listener;
    const event: Circumstances = {
      changes: history.changes.slice(first),
      recent: history.recentBefore(first, now),
      kind: name === "@input" ? "edit" : name === "@click" || name === "@submit" ? "press" : "other",
      isByPlace: rowByPlace(element) !== undefined,
    };
    return decide(newest, event) ?? "changed";
  }

  /** The tree is about to get new ids, or has ended. */
  clear(): void {
    const { targets } = this.view.tree;
    for (const element of targets.from(0)) element.digests = 0;
    targets.clear();
    this.digests = this.digests.successor();
    this.histories = this.unshown = undefined;
  }

  save(): SavedDigest[] {
    return this.digests.save();
  }

  compareWith(saved: SavedDigest[]): Pick<Redraw, "before" | "after" | "rowsSince"> {
    return this.digests.compareWith(saved, this.view.tree.targets.from(0));
  }
}
