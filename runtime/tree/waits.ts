import type { Child, Props } from "../elements/node.ts";
import type { Restorer } from "./hook-types.ts";
import { COMPONENT, ITEMS, type Mounted, type MountedComponent, type MountedList } from "./nodes.ts";
import type { Tree } from "./tree.ts";

/** The node of a `<Suspense>`. Its one item is its content, or its fallback while the content is mounted out of sight. */
export interface Boundary extends MountedList {
  isHidden: boolean;
  reveal(): void;
}

/** Sets a boundary's fallback apart from its content. */
export function SuspenseFallback({ children }: { children: Child }): Child {
  return children;
}

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | undefined)?.then === "function";
}

const failedData = new WeakSet<object>();

/** A component has thrown this after it had waited. */
export function noteFailedData(error: unknown): void {
  if (error instanceof Error) failedData.add(error);
}

export function isFailedData(error: Error): boolean {
  return failedData.has(error);
}

export function isBoundary(node: Mounted | undefined): node is Boundary {
  return node?.kind === ITEMS && "reveal" in node;
}

/** The nearest boundary in whose content a node is. */
function boundaryAbove(node: Mounted, hasToBeHidden: boolean): Boundary | undefined {
  for (let inner = node, at = node.parent; at; inner = at, at = at.parent) {
    if (!isBoundary(at) || (inner.kind === COMPONENT && inner.type === SuspenseFallback)) continue;
    if (!hasToBeHidden || at.isHidden) return at;
  }
  return undefined;
}

interface Wait {
  readonly promise: PromiseLike<unknown>;
  /** The user has acted on what it shows, so the answer has to include it. */
  isWatched: boolean;
  /** It has begun in the present render, which it has thus left unfinished. */
  isFresh: boolean;
  hasSettled: boolean;
  /** The props that it shows, where it waits with newer ones. */
  shown: Props | undefined;
}

/**
 * The components of one tree that have thrown a promise. Each keeps what it showed, which for a new one is nothing, and
 * renders again when its promise settles.
 */
export class Waits {
  readonly hidden = new Set<Boundary>();
  private readonly tree: Tree;
  private readonly all = new Map<MountedComponent, Wait>();
  /** What was handing out saved state when each that has yet to show anything was mounted. */
  private readonly restorers = new WeakMap<MountedComponent, Restorer>();

  constructor(tree: Tree) {
    this.tree = tree;
  }

  get size(): number {
    return this.all.size;
  }

  add(component: MountedComponent, promise: PromiseLike<unknown>, restorer?: Restorer): void {
    const earlier = this.all.get(component);
    const wait: Wait = { isWatched: false, shown: undefined, ...earlier, promise, isFresh: true, hasSettled: false };
    if (restorer) this.restorers.set(component, restorer);
    if (earlier?.promise === promise) return void Object.assign(earlier, wait);
    this.all.set(component, wait);
    const resume = (): void => {
      if (this.all.get(component) !== wait) return;
      const { promises } = component;
      wait.hasSettled = true;
      this.tree.answer(() => this.tree.invalidate(component));
      component.promises = promises;
    };
    promise.then(resume, resume);
  }

  has(component: MountedComponent): boolean {
    return this.all.has(component);
  }

  /** With `isCurrent`, what it shows has its newest state. */
  noteShown(component: MountedComponent, props: Props, isCurrent = false): void {
    const wait = this.all.get(component);
    if (!wait || !component.rendered) return;
    wait.shown ??= props;
    if (isCurrent) wait.isFresh = false;
  }

  shownProps(component: MountedComponent): Props | undefined {
    const wait = this.all.get(component);
    return wait && !wait.hasSettled && !wait.isWatched ? wait.shown : undefined;
  }

  restorerOf(component: MountedComponent): Restorer | undefined {
    return component.rendered ? undefined : this.restorers.get(component);
  }

  /** It has rendered, failed or gone. */
  remove(component: MountedComponent): void {
    if (this.all.delete(component)) component.promises = undefined;
  }

  isHidden(node: Mounted): boolean {
    return this.hidden.size > 0 && boundaryAbove(node, true) !== undefined;
  }

  /** Whether a node is in a boundary where another component still shows what it showed before its props changed. */
  showsOldAround(node: Mounted): boolean {
    const boundary = this.all.size ? boundaryAbove(node, false) : undefined;
    if (!boundary) return false;
    return [...this.all.keys()].some(
      (each) => each.rendered && !this.isHidden(each) && boundaryAbove(each, false) === boundary,
    );
  }

  /** A render has ended, for an event from this node if any. */
  actedOn(node: Mounted | undefined): void {
    for (let at = node; at; at = at.parent) {
      const wait = at.kind === COMPONENT && this.all.get(at);
      if (wait) wait.isWatched ||= wait.isFresh;
    }
    for (const wait of this.all.values()) wait.isFresh = false;
  }

  /** Those without which the page cannot be shown. Inside a boundary, old content may stay while the rest goes on. */
  blockers(): [MountedComponent, Wait][] {
    return [...this.all].filter(
      ([component, { isWatched }]) =>
        !this.isHidden(component) && (isWatched || !component.rendered || !boundaryAbove(component, false)),
    );
  }

  /** Those that keep a boundary hidden, or with none given all that wait. */
  below(boundary?: Boundary): MountedComponent[] {
    return [...this.all.keys()].filter((component) => !boundary || boundaryAbove(component, true) === boundary);
  }

  /** Shows the content that has nothing left to wait for. Returns whether there was any. */
  revealReady(): boolean {
    if (!this.hidden.size) return false;
    const waitedFor = new Set(this.below().map((component) => boundaryAbove(component, true)));
    const ready = [...this.hidden].filter((boundary) => !waitedFor.has(boundary));
    // One may be in the fallback of another, and go with it.
    for (const boundary of ready) if (this.hidden.has(boundary)) boundary.reveal();
    return ready.length > 0;
  }
}
