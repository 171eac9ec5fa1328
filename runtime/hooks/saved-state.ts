import type { Child } from "../elements/node.ts";
import type { Mounted, MountedComponent } from "../tree/nodes.ts";
import { COMPONENT } from "../tree/nodes.ts";
import { addHook, type Hook, labelOfState, savedValue } from "./call-component.ts";

/** A hook whose value goes into checkpoints. */
export interface SavingHook extends Hook {
  readonly component: MountedComponent;
  /** Tells it from the component's other state, whatever hooks come and go around it. 0 if it is not saved. */
  label: number;
  /** It has been set since it was last saved. */
  unsaved: boolean;
  readonly value: unknown;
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

export function isSaving(hook: Hook): hook is SavingHook {
  return !!(hook as Partial<SavingHook>).label;
}

/** Adds a hook that holds state, and gives the value that a checkpoint has for it. */
export function addSavingHook(hook: SavingHook, restore: boolean): { value: unknown } | undefined {
  addHook(hook);
  if (!restore) return undefined;
  hook.label = labelOfState(hook.kind);
  for (let above: Mounted | undefined = hook.component; above; above = above.parent) {
    if (above.kind !== COMPONENT) continue;
    if (above.holdsState) break;
    above.holdsState = true;
  }
  return savedValue(hook.label);
}
