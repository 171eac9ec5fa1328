import { asHandle } from "../elements/closure.ts";
import { type Child, VNode } from "../elements/node.ts";
import { looksSame } from "../memo/same-props.ts";
import { COMPONENT, type Mounted, type MountedComponent } from "../tree/nodes.ts";
import { addHook, currentComponent, type Hook, nextHook } from "./call-component.ts";

interface BoundaryHook extends Hook {
  error: Error | undefined;
  /** The fallback is in the tree, so an error from below is its own and belongs to the next boundary. */
  showsFallback: boolean;
  children?: Child;
}

const failedData = new WeakSet<object>();

export function noteFailedData(error: unknown): void {
  if (error instanceof Error) failedData.add(error);
}

export interface ErrorBoundaryProps {
  fallback: (error: Error, retry: () => void) => Child;
  children?: Child;
}

/**
 * Shows `fallback` in place of its children when one of them throws in a render or an effect.
 *
 * @example
 * <ErrorBoundary fallback={(error, retry) => <button onClick={retry}>Try again</button>}>
 *   <Report />
 * </ErrorBoundary>
 */
export function ErrorBoundary({ fallback, children }: ErrorBoundaryProps): Child {
  const component = currentComponent("ErrorBoundary");
  const hook =
    nextHook<BoundaryHook>("ErrorBoundary") ??
    addHook<BoundaryHook>({ kind: "ErrorBoundary", error: undefined, showsFallback: false });
  // Other arguments, or a new promise, get a try of their own.
  if (hook.error && failedData.has(hook.error) && !looksSame(hook.children, children)) hook.error = undefined;
  hook.children = children;
  hook.showsFallback = hook.error !== undefined;
  if (!hook.error) return children;
  const retry = (): void => {
    hook.error = undefined;
    component.tree.invalidate(component);
  };
  // A component of its own, so that nothing of the failed children is reused for it.
  return new VNode(Fallback, { children: fallback(hook.error, asHandle(retry)) }, undefined);
}

function Fallback({ children }: { children: Child }): Child {
  return children;
}

/** Hands an error to the nearest boundary, which for an invalid child can be `failed` itself. False if there is none. */
export function catchInBoundary(failed: MountedComponent | undefined, error: unknown): boolean {
  for (let above: Mounted | undefined = failed; above; above = above.parent) {
    if (above.kind !== COMPONENT || above.type !== ErrorBoundary) continue;
    const hook = above.hooks?.[0] as BoundaryHook;
    if (hook.showsFallback) continue;
    hook.error ??= error instanceof Error ? error : new Error(String(error), { cause: error });
    above.tree.invalidate(above);
    return true;
  }
  return false;
}
