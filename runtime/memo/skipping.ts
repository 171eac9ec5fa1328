import type { Props } from "../elements/node.ts";
import { EffectHook } from "../hooks/use-effect.ts";
import { storeReaders } from "../hooks/use-store.ts";
import { rerender } from "../tree/diff.ts";
import { describe, type MountedComponent } from "../tree/nodes.ts";
import { capturedBy } from "./captured.ts";
import { takeHandlers, withStandIns } from "./handlers.ts";
import { hasOwnComparison } from "./memo.ts";

/** What `pagewire({ memo: true })` does for one tree. */
export class Skipping {
  /** How often a skip has given a component new handlers, whose listeners may then be about other records. */
  retargeted = 0;
  /** In development: how much of the patch is known to be no skipped component's doing. */
  private explained = 0;
  private readonly checks: boolean;

  constructor(checks: boolean) {
    this.checks = checks;
  }

  /** The props that a component is given. */
  prepare(component: MountedComponent, old: Props | undefined, props: Props): Props {
    return hasOwnComparison(component.type) ? props : withStandIns(component, old, props);
  }

  skips(component: MountedComponent, props: Props): boolean {
    if (component.readsOutside || hasOwnComparison(component.type)) return false;
    const moved = takeHandlers(component, props);
    if (moved > 0) this.retargeted = (this.retargeted + 1) & 0xffffff;
    if (moved >= 0 && this.checks) this.check(component, props);
    return moved >= 0;
  }

  renderDirty(component: MountedComponent): void {
    this.ownOpsOf(component);
  }

  /** Renders it, and counts the ops that no component below it accounts for. */
  private ownOpsOf(component: MountedComponent): number {
    const patch = component.tree.patch ?? [];
    const { explained } = this;
    const { length } = patch;
    rerender(component);
    const unexplained = patch.length - length - (this.explained - explained);
    this.explained = explained + patch.length - length;
    return unexplained;
  }

  /** Development renders it all the same, to see whether a build would show something else. */
  private check(component: MountedComponent, props: Props): void {
    const { tree } = component;
    if (tree.waits?.has(component)) return;
    const idle = component.hooks?.filter((hook) => hook instanceof EffectHook && !hook.due) ?? [];
    const captured = capturedBy(component);
    // With the new children, since the old ones would be skipped unseen.
    component.props = withStandIns(component, component.props, props);
    const changes = this.ownOpsOf(component);
    // A skipped component runs no effect.
    for (const effect of idle as EffectHook[]) effect.due = undefined;
    if ((!changes && captured === capturedBy(component)) || storeReaders.has(component)) return;
    tree.host.warn(
      `${describe(component)} has changed while its props, state and context have not, so under memo: true a build shows it stale. ` +
        "It reads something that was changed in place or lies outside, such as the time, or it defines a component. Give it a new " +
        "object, pass that value as a prop, or move that definition out. To have it always render, wrap it: memo(Component, () => false).",
    );
  }
}
