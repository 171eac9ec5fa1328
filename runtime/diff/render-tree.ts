import type { Child } from "../elements/node.ts";
import { loopError } from "../hooks/call-component.ts";
import type { Effect } from "../tree/hook-types.ts";
import type { MountedComponent } from "../tree/nodes.ts";
import { Tree } from "../tree/tree.ts";
import { renderAlone, update } from "./diff.ts";
import { inTreeOrder } from "./effect-order.ts";
import { mount, normalize, unmount } from "./mount.ts";

/** Renders that may follow each other in one flush before it counts as a loop. */
const MAX_PASSES = 200;

/** Those that are still dirty, with parents first: rendering one may render or remove its dirty children. */
function byDepth(components: MountedComponent[]): MountedComponent[] {
  const dirty = components.flatMap((component) => (component.dirty ? { component, depth: component.depth } : []));
  return dirty.sort((a, b) => a.depth - b.depth).map(({ component }) => component);
}

/** A tree with its render loop. */
export class RenderTree extends Tree {
  private hasLooped = false;

  /** Whether a flush has anything to do. */
  get stale(): boolean {
    return this.dirty !== undefined || (this.effects !== undefined && !this.isHeld);
  }

  /** Shows `child`, keeping whatever it has in common with what is shown. Follow it with {@link flush}. */
  render(child: Child): void {
    this.renders++;
    this.changes++;
    const normal = normalize(child, this.renderedBy, this);
    this.root = this.root ? update(this.root, normal, this) : mount(normal, this.renderedBy, this);
  }

  /** Renders what is dirty, and runs due effects if `isLive`, until nothing is left. Returns whether effects ran. */
  flush(isLive: boolean): boolean {
    let ranEffects = false;
    for (let pass = 1; !this.failure; pass++) {
      const { dirty, effects } = this;
      if (dirty) {
        this.dirty = undefined;
        if (pass <= MAX_PASSES) this.renderDirty(dirty);
        else {
          this.stopLoop(dirty);
          pass = 0;
        }
      } else if (this.waits?.revealReady()) continue;
      else if (isLive && effects && !this.isHeld) {
        ranEffects = true;
        this.runEffects(effects);
      } else break;
    }
    return ranEffects;
  }

  private renderDirty(dirty: MountedComponent[]): void {
    for (const component of dirty.length > 1 ? byDepth(dirty) : dirty) {
      if (!component.dirty || component.disposed) continue;
      this.renders = this.effects ? this.renders + 1 : 1;
      if (this.waits?.isHidden(component)) this.unseen(() => renderAlone(component));
      else renderAlone(component);
    }
  }

  private runEffects(effects: Effect[]): void {
    this.effects = undefined;
    // Those that are out of sight stay due, and are queued again when they show.
    const shown = this.waits || this.renders > 1 ? inTreeOrder(this.root, effects) : effects;
    this.renders = 0;
    for (const effect of shown) if (effect.due) effect.dispose();
    for (const effect of shown) effect.run();
  }

  /** Ends a render loop by failing the first of the components that are dirty again. */
  stopLoop(dirty: MountedComponent[] | undefined = this.dirty): void {
    if (!dirty) return;
    const [culprit] = dirty;
    const error = loopError(culprit);
    // First, since a boundary that catches the error joins this very list.
    for (const component of dirty) component.dirty = false;
    // A boundary may be what retries for ever, so none gets to catch a loop twice.
    if (this.hasLooped) this.failure ??= { error, component: culprit };
    else this.fail(culprit, error, "render");
    this.hasLooped = true;
  }

  dispose(): void {
    this.patch = this.watcher = undefined;
    this.intercept &&= undefined;
    unmount(this.root, this);
    this.root = this.dirty = this.effects = this.restorer = undefined;
  }
}
