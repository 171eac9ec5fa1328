import type { RenderTree } from "../../../runtime/diff/render-tree.ts";
import type { Child } from "../../../runtime/elements/node.ts";
import { callComponent, forgetHooks } from "../../../runtime/hooks/call-component.ts";
import type { Restorer, SavedState } from "../../../runtime/tree/hook-types.ts";
import type { MountedComponent } from "../../../runtime/tree/nodes.ts";
import { Paths } from "../../../runtime/tree/paths.ts";
import { isThenable } from "../../../runtime/tree/waits.ts";
import { decodeFormat1, isFormat1 } from "../../values/format-1.ts";
import { digestOfPath } from "./addresses.ts";
import type { Binding } from "./chain.ts";
import type { SavedPage } from "./page.ts";
import { LATE_MOUNT_MS } from "./restorer.ts";

/**
 * Format 1 of a checkpoint: `[1, Map<hash of a component's path, SavedComponent>]`, as a value and a seal of format 1.
 * Tabs hold it while their app upgrades Pagewire.
 */

/** A component's signature, and each of its values with the signature up to that hook. */
type SavedComponent = [signature: number, values: [signature: number, value: unknown][]];

/** Undefined if it does not open. */
export function openFormat1(
  { site, tree }: SavedPage,
  { sessionId, path }: Binding,
  sealed: string,
): Format1Restorer | undefined {
  const opened = site.sealer.open(sealed, `checkpoint ${sessionId} ${path}`);
  if (!opened || !isFormat1(opened.data)) return undefined;
  const [, states] = decodeFormat1(opened.data) as [1, Map<string, SavedComponent>];
  return new Format1Restorer(tree, states);
}

class Format1Restorer implements Restorer {
  readonly hasLost = true;
  private readonly tree: RenderTree;
  private readonly states: Map<string, SavedComponent>;
  private readonly paths = new Paths();
  private readonly waiting = new WeakMap<MountedComponent, SavedState>();
  private readonly until = Date.now() + LATE_MOUNT_MS;

  constructor(tree: RenderTree, states: Map<string, SavedComponent>) {
    this.tree = tree;
    this.states = states;
  }

  mount(page: Child): void {
    this.tree.restorer = this;
    this.tree.render(page);
  }

  /** The whole signature is known only after a render. That is done again without the state if it differs, or throws. */
  firstRender(component: MountedComponent): Child {
    const place = Buffer.from(digestOfPath(this.paths.of(component)), "latin1")
      .toString("base64")
      .slice(0, 11);
    const [whole, values] = (Date.now() < this.until && this.states.get(place)) || [];
    this.states.delete(place);
    if (!this.states.size || Date.now() >= this.until) this.tree.restorer = undefined;
    if (!values) return callComponent(component);
    const state: SavedState = this.waiting.get(component) ?? {
      signature: 0,
      take() {
        const found = values.find(([own]) => own === state.signature);
        return found && { value: found[1] };
      },
    };
    try {
      const output = callComponent(component, state);
      if (state.signature === whole) return output;
    } catch (thrown) {
      if (isThenable(thrown)) {
        this.states.set(place, [whole as number, values]);
        this.waiting.set(component, state);
        throw thrown;
      }
      // If the state was not the cause, the fresh render throws again.
    }
    forgetHooks(component);
    return callComponent(component);
  }
}
