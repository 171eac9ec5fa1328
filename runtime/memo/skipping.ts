import { rerender } from "../diff/diff.ts";
import { NO_PROPS, propsOf } from "../diff/row-props.ts";
import { closureInHole } from "../elements/closure.ts";
import { DeferredNode } from "../elements/deferred.ts";
import { hasOwnComparison } from "../elements/memo.ts";
import type { ComponentNode, Props } from "../elements/node.ts";
import { hasSameInputs, hasSameProps } from "../elements/same-props.ts";
import { LISTENER, SPREAD } from "../elements/template.ts";
import { EffectHook } from "../hooks/use-effect.ts";
import { storeReaders } from "../hooks/use-store.ts";
import { COMPONENT, describe, ELEMENT, type MountedComponent, walk } from "../tree/nodes.ts";
import type { Skipper } from "../tree/tree.ts";

/** What `pagewire({ memo: true })` does for one tree. */
export class Skipping implements Skipper {
  /** In development: how much of the patch is known to be no skipped component's doing. */
  private explained = 0;
  private readonly checks: boolean;

  constructor(checks: boolean) {
    this.checks = checks;
  }

  skips(component: MountedComponent, node: ComponentNode): boolean {
    const { shown } = component;
    const hasInputs = typeof shown === "object" && node instanceof DeferredNode;
    if (hasInputs && node.inputs === shown) return true;
    if (component.readsOutside) return false;
    const isSame = (hasInputs && hasSameInputs(shown, node.inputs)) || hasPropsOf(component, node);
    if (isSame && this.checks && component.props !== node.given) this.check(component, node.given);
    return isSame;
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
    const idle = component.hooks?.filter((hook): hook is EffectHook => hook instanceof EffectHook && !hook.due) ?? [];
    const captured = capturedBy(component);
    // With the new children, since the old ones would be skipped unseen.
    component.props = props;
    const changes = this.ownOpsOf(component);
    // A skipped component runs no effect.
    for (const effect of idle) effect.due = undefined;
    if ((!changes && captured === capturedBy(component)) || storeReaders.has(component)) return;
    tree.host.warn(
      `${describe(component)} has changed while its props, state and context have not, so under memo: true a build shows it stale. ` +
        "It reads something that was changed in place or lies outside, such as the time, or it defines a component. Give it a new " +
        "object, pass that value as a prop, or move that definition out. To have it always render, wrap it: memo(Component, () => false).",
    );
  }
}

function hasPropsOf(component: MountedComponent, node: ComponentNode): boolean {
  const props = propsOf(component);
  return props !== NO_PROPS && !hasOwnComparison(component.type) && hasSameProps(props, node.given);
}

/** The plain values that a component's own handlers capture. One that differs would be stale in a skip, although nothing shows it. */
function capturedBy(component: MountedComponent): string {
  const handlers: unknown[] = [];
  const functionsIn = (props: unknown): unknown[] =>
    Object.values(props as object).filter((each) => typeof each === "function");
  walk(component.child, (node) => {
    if (node.kind === COMPONENT) handlers.push(...functionsIn(propsOf(node)));
    if (node.kind !== ELEMENT) return node.kind !== COMPONENT;
    for (const [hole, kind] of node.template.kinds.entries())
      if (kind >= LISTENER) handlers.push(...(kind === SPREAD ? functionsIn(node.values[hole]) : [node.values[hole]]));
    return true;
  });
  const captures = handlers.flatMap((handler) => closureInHole(handler) ?? []);
  return captures.flatMap((value) => (Object(value) === value ? [] : String(value))).join();
}
