import type { Child } from "../elements/node.ts";
import type { Mounted } from "./nodes.ts";
import type { Tree } from "./tree.ts";

/** A child that knows its own changes, and so mounts and patches itself. It is iterable for code that only reads it. */
export abstract class SelfDiffing implements Iterable<Child> {
  abstract [Symbol.iterator](): Iterator<Child>;
  abstract mount(parent: Mounted | undefined, tree: Tree): Mounted;
  /** False if the node is not of its making. */
  abstract update(node: Mounted, tree: Tree): boolean;
}
