import { describe, type MountedComponent } from "../../runtime/tree/nodes.ts";
import { Result } from "./result.ts";

/**
 * Arguments that are new in every render, such as `new Date()`, never get their result: the render that it sets off asks for
 * another. This finds such a series of results that were never used.
 */

interface Unused {
  /** The tree's count of changes when it was asked for. */
  readonly changes: number;
  /** How many came before it. */
  readonly wasted: number;
}

/** An argument such as today's date may change by itself now and then. */
const MAX_WASTED = 5;

const unused = new WeakMap<Result, Unused>();

export function markUsed(result: Result): void {
  if (!result.isPending) unused.delete(result);
}

/** Starts a result for a component with `create`, unless that would go on with a loop. */
export function startChecked(component: MountedComponent, of: Result["definition"], create: () => Result): Result {
  const { changes } = component.tree;
  let wasted = 0;
  for (const source of component.sources ?? []) {
    const earlier = source instanceof Result && source.definition === of && unused.get(source);
    if (earlier) wasted = Math.max(wasted, earlier.wasted + Number(!source.isPending && earlier.changes === changes));
  }
  if (wasted >= MAX_WASTED) {
    throw new Error(
      `${describe(component)} is in a loop: it gives the query "${of.name}" other arguments in every render, so no result ` +
        "is ever shown. Take a time or a random value from load or useState, or round it.",
    );
  }
  const result = create();
  unused.set(result, { changes, wasted });
  return result;
}
