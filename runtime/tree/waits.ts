import type { Child, Props } from "../elements/node.ts";
import type { Restorer } from "./hook-types.ts";
import { COMPONENT, ITEMS, type Mounted, type MountedComponent, type MountedList } from "./nodes.ts";
import type { Tree } from "./tree.ts";

/** The node of a `<Suspense>`. Its one item is its content, or its fallback while the content is mounted out of sight. */
export interface Boundary extends MountedList {
  readonly content: Mounted;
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
  hasSettled: boolean;
  /** The props that it shows, where it waits with newer ones. */
  shown: Props | undefined;
  /** The nearest boundary that is hidden, or else the nearest. Neither can change while it waits. */
  readonly boundary: Boundary | undefined;
}

/**
 * The components of one tree that have thrown a promise. Each keeps what it showed, which for a new one is nothing, and
 * renders again when its promise settles.
 */
export class Waits {
  readonly hidden = new Set<Boundary>();
  private readonly tree: Tree;
  private readonly all = new Map<MountedComponent, Wait>();
  // A list may have a boundary in each row, so no step looks at all that wait.
  private readonly byBoundary = new Map<Boundary | undefined, Set<MountedComponent>>();
  /** Those that have begun in the present render, which they have thus left unfinished. */
  private readonly fresh = new Set<Wait>();
  /** Hidden boundaries whose last wait has ended. */
  private readonly ready = new Set<Boundary>();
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
    const boundary = earlier ? earlier.boundary : (boundaryAbove(component, true) ?? boundaryAbove(component, false));
    const wait: Wait =
      earlier?.promise === promise
        ? earlier
        : { isWatched: false, shown: undefined, ...earlier, boundary, promise, hasSettled: false };
    wait.hasSettled = false;
    this.fresh.add(wait);
    if (restorer) this.restorers.set(component, restorer);
    if (wait === earlier) return;
    this.all.set(component, wait);
    this.byBoundary.set(boundary, (this.byBoundary.get(boundary) ?? new Set()).add(component));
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

  promiseOf(component: MountedComponent): PromiseLike<unknown> | undefined {
    return this.all.get(component)?.promise;
  }

  /** With `isCurrent`, what it shows has its newest state. */
  noteShown(component: MountedComponent, props: Props, isCurrent = false): void {
    const wait = this.all.get(component);
    if (!wait || !component.rendered) return;
    wait.shown ??= props;
    if (isCurrent) this.fresh.delete(wait);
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
    const wait = this.all.get(component);
    if (!wait) return;
    const { boundary } = wait;
    this.all.delete(component);
    this.fresh.delete(wait);
    component.promises = undefined;
    const others = this.byBoundary.get(boundary);
    if (others?.delete(component) && others.size) return;
    this.byBoundary.delete(boundary);
    if (boundary?.isHidden) this.ready.add(boundary);
  }

  isHidden(node: Mounted): boolean {
    return this.hidden.size > 0 && boundaryAbove(node, true) !== undefined;
  }

  /** Whether a node is in a boundary where another component still shows what it showed before its props changed. */
  showsOldAround(node: Mounted): boolean {
    const boundary = this.all.size ? boundaryAbove(node, false) : undefined;
    return !!boundary && !boundary.isHidden && this.below(boundary).some((each) => each.rendered);
  }

  /** A render has ended, for an event from this node if any. */
  actedOn(node: Mounted | undefined): void {
    for (let at = node; at; at = at.parent) {
      const wait = at.kind === COMPONENT && this.all.get(at);
      if (wait) wait.isWatched ||= this.fresh.has(wait);
    }
    this.fresh.clear();
  }

  /** Those without which the page cannot be shown. Inside a boundary, old content may stay while the rest goes on. */
  blockers(): MountedComponent[] {
    const blockers: MountedComponent[] = [];
    this.all.forEach(({ boundary, isWatched }, component) => {
      if (!boundary || (!boundary.isHidden && (isWatched || !component.rendered))) blockers.push(component);
    });
    return blockers;
  }

  /** Those that a boundary waits for, or with none given all that wait. */
  below(boundary?: Boundary): MountedComponent[] {
    return [...((boundary ? this.byBoundary.get(boundary) : this.all.keys()) ?? [])];
  }

  /** Shows the content that has nothing left to wait for. Returns whether there was any. */
  revealReady(): boolean {
    if (!this.ready.size) return false;
    const ready = [...this.ready];
    this.ready.clear();
    // One may be in the fallback of another, and go with it.
    for (const boundary of ready) if (this.hidden.has(boundary) && !this.byBoundary.has(boundary)) boundary.reveal();
    return true;
  }
}
