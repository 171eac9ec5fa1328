import type { Child } from "../elements/node.ts";
import { COMPONENT, type MountedComponent, walk } from "../tree/nodes.ts";
import { Paths } from "../tree/paths.ts";
import type { Tree } from "../tree/tree.ts";
import { callComponent, type Hook } from "./call-component.ts";

/** A component's signature, and each of its values with the signature up to that hook. */
export type SavedComponent = [signature: number, values: [signature: number, value: unknown][]];

/** A hook whose value goes into checkpoints. */
export interface SavingHook extends Hook {
  /** The component's signature up to this hook, or 0 if the value is not saved. */
  readonly signature: number;
  readonly value: unknown;
}

/** Visits every component that has state to save. */
export function collectState(
  tree: Tree,
  visit: (path: string, state: SavedComponent, component: MountedComponent) => void,
): void {
  const paths = new Paths();
  walk(tree.root, (node) => {
    if (node.kind !== COMPONENT) return;
    const path = paths.of(node);
    if (!node.hooks || !node.rendered) return;
    const values: SavedComponent[1] = [];
    for (const hook of node.hooks as Partial<SavingHook>[]) {
      if (hook.signature) values.push([hook.signature, hook.value]);
    }
    if (values.length) visit(path, [node.signature, values], node);
  });
}

/** Hands saved state to components as they mount. */
export class Restorer {
  private readonly paths = new Paths();
  private readonly take: (path: string) => SavedComponent | undefined;

  constructor(take: (path: string) => SavedComponent | undefined) {
    this.take = take;
  }

  /**
   * The whole signature is known only after a render, because custom hooks add to it. So the render gets its state on
   * trust, and is done again without it if the hooks turn out to have changed or the state makes it throw.
   */
  firstRender(component: MountedComponent): Child {
    const saved = this.take(this.paths.of(component));
    if (saved) {
      try {
        const output = callComponent(component, saved);
        if (component.signature === saved[0]) return output;
      } catch {
        // If the state was not the cause, the fresh render throws again.
      }
      for (const hook of component.hooks ?? []) hook.dispose?.();
      component.hooks = undefined;
      component.signature = 0;
      component.rendered = false;
    }
    return callComponent(component);
  }
}
