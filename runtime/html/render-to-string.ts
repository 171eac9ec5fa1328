import { RenderTree } from "../diff/render-tree.ts";
import type { Child } from "../elements/node.ts";
import { currentComponent } from "../hooks/call-component.ts";
import { describe, type Mounted, type MountedComponent } from "../tree/nodes.ts";
import type { Host } from "../tree/tree.ts";
import { toHtml } from "./write-html.ts";

const detached: Host = { dev: false, schedule() {}, report() {}, warn() {} };

/** Renders a tree that never goes live, and gives it to `read`. Inside a component, it sees that one's context. */
export function renderOnce<Result>(child: Child, read: (root: Mounted) => Result, inside?: MountedComponent): Result {
  const tree = new RenderTree(inside?.tree.host ?? detached);
  tree.renderedBy = inside;
  try {
    tree.render(child);
    tree.flush(false);
    if (tree.failure) throw tree.failure.error;
    const [blocker] = tree.waits?.blockers() ?? [];
    if (blocker && inside) throw tree.waits?.promiseOf(blocker);
    if (blocker)
      throw new Error(`${describe(blocker)} waits for data, which this render cannot. Await it first, and pass it on.`);
    return read(tree.root as Mounted);
  } finally {
    tree.dispose();
  }
}

export function plainHtml(root: Mounted): string {
  return toHtml(root, 0, {});
}

export function renderInside(child: Child): string {
  return renderOnce(child, plainHtml, currentComponent("renderInside"));
}

/**
 * Renders JSX to plain HTML, for email and other templates. Handlers are left out, and effects do not run.
 *
 * @example
 * const html = renderToString(<Welcome name="Ada" />);
 */
export function renderToString(child: Child): string {
  return renderOnce(child, plainHtml);
}
