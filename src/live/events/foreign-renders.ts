import { COMPONENT, type Mounted, type MountedComponent } from "../../../runtime/tree/nodes.ts";
import { RECENT_MS } from "./history.ts";

const lastPatches = new WeakMap<MountedComponent, number>();

/** When anything but the user's own events last made each part of a page render, by the patch that shows it. */
export class ForeignRenders {
  /** Of any part. */
  lastPatch = 0;
  private lastTime = 0;
  private ofPage = 0;
  /** A render that changes nothing on screen sends no patch, so the browser never says that it has seen it. Time does. */
  private countsAsSeen = 0;

  /** Without a component, it is the whole page. */
  note(component: MountedComponent | undefined, patch: number, now: number): void {
    if (component) lastPatches.set(component, patch);
    else this.ofPage = patch;
    this.lastPatch = patch;
    this.lastTime = now;
    if (this.countsAsSeen === patch) this.countsAsSeen--;
  }

  /** The last one that can have reached this node, or 0. */
  around(node: Mounted, nextPatch: number, now: number): number {
    if (this.lastPatch === nextPatch && now - this.lastTime > RECENT_MS) this.countsAsSeen = nextPatch;
    if (this.lastPatch <= this.countsAsSeen) return 0;
    let patch = this.ofPage;
    for (let above: Mounted | undefined = node; above; above = above.parent)
      if (above.kind === COMPONENT) patch = Math.max(patch, lastPatches.get(above) ?? 0);
    return patch > this.countsAsSeen ? patch : 0;
  }
}
