import { Fragment } from "../../../runtime/elements/node.ts";
import { ErrorBoundary } from "../../../runtime/hooks/error-boundary.ts";
import { Suspense } from "../../../runtime/suspense/suspense.ts";
import { type Mounted, type MountedComponent, nameOf, ownerOf } from "../../../runtime/tree/nodes.ts";

/** Pagewire's own components that only pass on what they are given. A context is its own provider. */
function onlyWraps({ type }: MountedComponent): boolean {
  const isProvider = "Provider" in type && type.Provider === type;
  return isProvider || type === Fragment || type === Suspense || type === ErrorBoundary;
}

/** The name of the nearest component at or above a node that tells the app's author where the node is. */
export function componentName(node: Mounted | undefined): string {
  let owner = ownerOf(node);
  while (owner && onlyWraps(owner)) owner = ownerOf(owner.parent);
  return nameOf(owner);
}
