import { asHandle } from "../elements/closure.ts";
import { type Child, VNode } from "../elements/node.ts";
import { looksSame } from "../elements/same-props.ts";
import type { Hook } from "../tree/hook-types.ts";
import { isFailedData } from "../tree/waits.ts";
import { addHook, currentComponent, nextHook } from "./call-component.ts";

class BoundaryHook implements Hook {
  readonly kind = "ErrorBoundary";
  error: Error | undefined;
  /** The fallback is in the tree, so an error from below is its own and belongs to the next boundary. */
  showsFallback = false;
  children: Child;
  private readonly component = currentComponent("ErrorBoundary");

  catches(error: unknown): boolean {
    if (this.showsFallback) return false;
    this.error ??= error instanceof Error ? error : new Error(String(error), { cause: error });
    this.component.tree.invalidate(this.component);
    return true;
  }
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
  const hook = nextHook<BoundaryHook>("ErrorBoundary") ?? addHook(new BoundaryHook());
  // Other arguments, or a new promise, get a try of their own.
  if (hook.error && isFailedData(hook.error) && !looksSame(hook.children, children)) hook.error = undefined;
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
