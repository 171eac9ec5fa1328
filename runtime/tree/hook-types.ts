import type { Child } from "../elements/node.ts";
import type { MountedComponent } from "./nodes.ts";

/** What a tree knows of its components' hooks. */

export interface Hook {
  /** The hook's name, by which a change of order shows. */
  readonly kind: string;
  /** A rebuild would lose something of it, so its view does not sleep. */
  keepsAwake?: boolean;
  /** For an error boundary: takes an error from below, unless it returns false. */
  catches?(error: unknown): boolean;
  /** Called when the component leaves the tree. */
  dispose?(): void;
}

export interface Effect extends Hook {
  readonly component: MountedComponent;
  /** Set if its dependencies have changed. */
  readonly due: unknown;
  run(): void;
  dispose(): void;
}

/** What a component can read with no hook, and so in a condition or a loop. It renders its watchers again as it changes. */
export interface Source {
  /** Work that only its watchers want, and that has not ended. */
  readonly isPending?: boolean;
  attach(watcher: MountedComponent): void;
  detach(watcher: MountedComponent): void;
}

/** A hook whose value goes into checkpoints. */
export interface SavingHook extends Hook {
  readonly component: MountedComponent;
  /** Tells it from the component's other state, whatever hooks come and go around it. 0 if it is not saved. */
  label: number;
  /** It has been set since it was last saved. */
  unsaved: boolean;
  readonly value: unknown;
  /** For one that is not saved: its first value, which a rebuild brings back. */
  start?: unknown;
  /** Nobody is warned if its value cannot be saved. */
  mayBeLeftOut?: boolean;
  /** Gives the part of a value that may be saved. */
  project?: (value: unknown) => unknown;
}

/** What a component's first render may start from. */
export interface SavedState {
  /** Format 1 of a checkpoint starts it at 0, and goes by it: a hash of the hooks that have been called so far. */
  signature?: number;
  take(label: number): { value: unknown } | undefined;
}

/** Hands saved state to components as they mount. */
export interface Restorer {
  firstRender(component: MountedComponent): Child;
}

/** Hears of all that a checkpoint has to follow. */
export interface StateWatcher {
  /**
   * `previous` is {@link CHANGED_IN_PLACE} for a hook that has no earlier value to tell. `isRelative`: an updater or a reducer has
   * made the new value from it.
   */
  stateChanged(hook: SavingHook, previous: unknown, isRelative?: boolean): void;
  /** A component has come or gone, which may move the state of others. */
  reshaped(): void;
}

export const CHANGED_IN_PLACE: unique symbol = Symbol("changed in place");
