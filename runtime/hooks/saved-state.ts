import type { Hook, SavingHook } from "../tree/hook-types.ts";
import type { Mounted } from "../tree/nodes.ts";
import { COMPONENT } from "../tree/nodes.ts";
import { addHook, labelOfState, savedValue } from "./call-component.ts";

export function isSaving(hook: Hook): hook is SavingHook {
  return "label" in hook && !!hook.label;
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
