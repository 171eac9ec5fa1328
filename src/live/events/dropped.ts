import { closureInHole, closureOf, HANDLE, SETTER } from "../../../runtime/elements/closure.ts";
import type { StateHook } from "../../../runtime/hooks/use-state.ts";
import type { Mounted } from "../../../runtime/tree/nodes.ts";
import { handlerAt, type Listener } from "./listeners.ts";
import { isObject, leavesOf, readsData } from "./read.ts";

/** A component, or undefined for the whole page. */
type Owner = Mounted | undefined;

/**
 * In the browser, a dropped event would have set state for the events after it: the user unticks a row, and deletes the ticked ones.
 * So those that were made before the user was told, and may read that state, are dropped too.
 */
export class Dropped {
  /** The components whose state is in doubt, each with the patch that tells the user. */
  private readonly owners = new Map<Owner, number>();

  /** Without a listener, nothing is known of what the event would have set. */
  add(listener: Listener | undefined, patch: number): void {
    for (const owner of ownersSetBy(listener && handlerAt(listener)))
      this.owners.set(owner, Math.max(patch, this.owners.get(owner) ?? 0));
  }

  /** The patch that tells of a drop on which this event may depend, or 0. */
  affecting(listener: Listener, shown: number): number {
    for (const [owner, patch] of this.owners) if (patch <= shown) this.owners.delete(owner);
    if (!this.owners.size || !readsData(closureInHole(handlerAt(listener)))) return 0;
    return Math.max(...[undefined, ...nodesAround(listener)].map((owner) => this.owners.get(owner) ?? 0));
  }
}

function nodesAround({ element }: Listener): Mounted[] {
  const nodes: Mounted[] = [];
  for (let node: Owner = element; node; node = node.parent) nodes.push(node);
  return nodes;
}

function ownersSetBy(handler: unknown): Owner[] {
  const closure = closureInHole(handler);
  if (!closure || closure[0] === HANDLE) return [undefined];
  if (closure[0] === SETTER) return [(closure[1] as StateHook).component];
  return leavesOf(closure).flatMap(({ value, use }) => {
    const isHandle = isObject(value) && closureOf(value)?.[0] === HANDLE;
    if (use.sets === "markup") return [];
    return typeof value === "function" ? ownersSetBy(value) : isHandle ? [undefined] : [];
  });
}
