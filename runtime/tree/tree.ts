import { ControlFlow } from "../control-flow.ts";
import { isReactsComplaint, needsReact } from "../elements/foreign.ts";
import type { Child } from "../elements/node.ts";
import type { Template } from "../elements/template.ts";
import { loopError } from "../hooks/call-component.ts";
import { catchInBoundary, noteFailedData } from "../hooks/error-boundary.ts";
import type { Restorer, SavingHook, StateWatcher } from "../hooks/saved-state.ts";
import type { EffectHook } from "../hooks/use-effect.ts";
import type { Skipping } from "../memo/skipping.ts";
import { ROOT_HOLE } from "../protocol.ts";
import { isThenable, Waits } from "../waiting/waits.ts";
import { renderAlone, update } from "./diff.ts";
import { inTreeOrder } from "./effect-order.ts";
import { Targets } from "./event-targets.ts";
import { mount, normalize, unmount } from "./mount.ts";
import { describe, type Mounted, type MountedComponent, type MountedElement } from "./nodes.ts";
import type { PendingHoles } from "./pending-holes.ts";
import type { Survivors } from "./reshape.ts";

export type Phase = "render" | "effect" | "handler";

/** What a tree needs from whoever shows it. */
export interface Host {
  readonly dev: boolean;
  /** The page that the tree shows, if it is one. */
  readonly page?: { readonly url: URL };
  /** A component is dirty: call {@link Tree.flush} soon. */
  schedule(component: MountedComponent): void;
  /** An error that the page survives. */
  report(error: unknown, phase: Phase, component: MountedComponent | undefined): void;
  warn(message: string): void;
  /** Asked while components wait: whether the page is held back for them. No effect runs until it shows. */
  isHeld?(): boolean;
  /** Asked when a render has failed: a promise after which to try it again, if its page may be gone by then. */
  postpone?(): PromiseLike<unknown> | undefined;
  /** Runs the app's code for this tree from a callback that anybody may have called. */
  enter?(task: () => void): void;
}

export interface Failure {
  error: unknown;
  component: MountedComponent | undefined;
}

/** Renders that may follow each other in one flush before it counts as a loop. */
const MAX_PASSES = 100;

/** Those that are still dirty, with parents first: rendering one may render or remove its dirty children. */
function byDepth(all: MountedComponent[]): MountedComponent[] {
  const components = all.filter(({ dirty }) => dirty);
  const depths = new Map(components.map((component) => [component, component.depth]));
  return components.sort((a, b) => (depths.get(a) as number) - (depths.get(b) as number));
}

/** The mounted components of one view, and what the browser knows of them. */
export class Tree {
  readonly host: Host;
  readonly targets: Targets = new Targets();
  root: Mounted | undefined;
  /** Where the diff writes its ops. Undefined while the browser has no copy of this tree to patch. */
  patch: unknown[] | undefined;
  nextId: number = ROOT_HOLE + 1;
  sentTemplates: Map<Template, number> | undefined;
  watcher: StateWatcher | undefined;
  /** Hears of each call of a setter. True if it has taken the action, and the hook is to stay as it is. */
  declare intercept?: (hook: SavingHook, action: unknown) => boolean;
  restorer: Restorer | undefined;
  /** Set under `memo: true`. */
  skipping: Skipping | undefined;
  /** Set by the first action. */
  declare pendingHoles?: PendingHoles;
  /** Set by the first component that has to wait. */
  declare waits?: Waits;
  /** Set while nodes pass into another shape of their parent's children. */
  declare survivors?: Survivors;
  /** A render error that no boundary caught. The host must replace the page. */
  failure: Failure | undefined;
  /** Set on a tree that is rendered once, during the render of this component of another tree. */
  renderedBy: MountedComponent | undefined;
  private dirty: MountedComponent[] | undefined;
  private effects: EffectHook[] | undefined;
  /** The diff is inside a row of a long keyed list. */
  isInLongRow = false;
  /** How many separate renders the queued effects may be from. */
  renders = 0;
  /** Counts what has called for a render, other than the arrival of data that a render has asked for. */
  changes = 0;
  private elementIds = 0;
  private looped = false;

  constructor(host: Host) {
    this.host = host;
  }

  /** Whether a flush has anything to do. */
  get stale(): boolean {
    return this.dirty !== undefined || (this.effects !== undefined && !this.isHeld);
  }

  get isHeld(): boolean {
    return !!this.waits?.size && !!this.host.isHeld?.();
  }

  /** Shows `child`, keeping whatever it has in common with what is shown. Follow it with {@link flush}. */
  render(child: Child): void {
    this.renders++;
    this.changes++;
    const normal = normalize(child, this.renderedBy, this);
    this.root = this.root ? update(this.root, normal, this) : mount(normal, this.renderedBy, this);
  }

  /** Renders what is dirty, and runs due effects if `live`, until nothing is left. Returns whether effects ran. */
  flush(live: boolean): boolean {
    let ranEffects = false;
    for (let pass = 1; !this.failure; pass++) {
      const { dirty, effects } = this;
      if (dirty) {
        this.dirty = undefined;
        if (pass > MAX_PASSES * 2) {
          this.stopLoop(dirty);
          pass = 0;
          continue;
        }
        for (const component of dirty.length > 1 ? byDepth(dirty) : dirty) {
          if (!component.dirty || component.disposed) continue;
          this.renders = this.effects ? this.renders + 1 : 1;
          if (this.waits?.isHidden(component)) this.unseen(() => renderAlone(component));
          else renderAlone(component);
        }
      } else if (this.waits?.revealReady()) continue;
      else if (live && effects && !this.isHeld) {
        this.effects = undefined;
        ranEffects = true;
        // Those that are out of sight stay due, and are queued again when they show.
        const shown = this.waits || this.renders > 1 ? inTreeOrder(this.root, effects) : effects;
        this.renders = 0;
        for (const effect of shown) if (effect.due) effect.dispose();
        for (const effect of shown) effect.run();
      } else break;
    }
    return ranEffects;
  }

  /** Updates nodes of which the browser has no copy. */
  unseen<Result>(task: () => Result): Result {
    const { patch } = this;
    this.patch = undefined;
    try {
      return task();
    } finally {
      this.patch = patch;
    }
  }

  /** A component's function has thrown: an error, or a promise to wait for. */
  threw(component: MountedComponent, thrown: unknown, restorer?: Restorer): void {
    const promise = isThenable(thrown) ? thrown : this.host.postpone?.();
    if (promise) {
      this.waits ??= new Waits(this);
      this.waits.add(component, promise, restorer);
      return;
    }
    if (this.waits?.has(component)) noteFailedData(thrown);
    component.promises = undefined;
    this.waits?.remove(component);
    this.fail(
      component,
      isReactsComplaint(component.type, thrown) ? needsReact(describe(component)) : thrown,
      "render",
    );
  }

  /** Ends a render loop by failing the first of the components that are dirty again. */
  stopLoop(dirty: MountedComponent[] | undefined = this.dirty): void {
    if (!dirty) return;
    const [culprit] = dirty;
    const error = loopError(culprit);
    // First, since a boundary that catches the error joins this very list.
    for (const component of dirty) component.dirty = false;
    // A boundary may be what retries for ever, so none gets to catch a loop twice.
    if (this.looped) this.failure ??= { error, component: culprit };
    else this.fail(culprit, error, "render");
    this.looped = true;
  }

  invalidate(component: MountedComponent): void {
    this.changes++;
    if (component.promises) component.promises = undefined;
    if (component.dirty || component.disposed) return;
    component.dirty = true;
    if (this.dirty) this.dirty.push(component);
    else this.dirty = [component];
    this.host.schedule(component);
  }

  /** Runs what renders a component for data that it has asked for. A loop of asking anew is told by that being all. */
  answer(task: () => void): void {
    const { changes } = this;
    task();
    this.changes = changes;
  }

  queueEffect(effect: EffectHook): void {
    this.effects ??= [];
    this.effects.push(effect);
  }

  /** Errors are recorded, never thrown through the diff, so the tree and its patch always agree. */
  fail(component: MountedComponent | undefined, error: unknown, phase: Phase): void {
    const caught = !(error instanceof ControlFlow) && catchInBoundary(component, error);
    if (caught || phase !== "render") this.host.report(error, phase, component);
    else this.failure ??= { error, component };
  }

  /** Gives an element the ids of its holes, and returns the first. */
  number(element: MountedElement): number {
    element.base = this.nextId;
    this.nextId += element.template.kinds.length;
    if (element.template.hasListeners) this.targets.add(element);
    return element.base;
  }

  nextElementId(): number {
    return this.renderedBy ? this.renderedBy.tree.nextElementId() : ++this.elementIds;
  }

  dispose(): void {
    this.patch = this.watcher = undefined;
    this.intercept &&= undefined;
    unmount(this.root, this);
    this.root = this.dirty = this.effects = this.restorer = undefined;
  }
}
