import { COMPONENT, type Mounted, nameOf } from "./nodes.ts";

/**
 * Names nodes in a way that another process, or other code, arrives at too: by the components and keys above them, and
 * a count among equals. Markup plays no part, so editing it moves nothing. Ask in document order.
 */
export class Paths {
  private readonly known = new WeakMap<Mounted, string>();
  private readonly counts = new Map<string, number>();

  /** `label` tells apart nodes that are not components. */
  of(node: Mounted, label: string = node.kind === COMPONENT ? nameOf(node) : ""): string {
    // A component that has had to wait is asked for again.
    const known = node.kind === COMPONENT && this.known.get(node);
    if (known) return known;
    let keys = "";
    let at: Mounted | undefined = node;
    do {
      if (at.key !== undefined) keys = JSON.stringify(String(at.key)) + keys;
      at = at.parent;
    } while (at && at.kind !== COMPONENT);
    const stem = `${at ? (this.known.get(at) ?? "") : ""}/${keys}${label}`;
    const count = this.counts.get(stem) ?? 0;
    this.counts.set(stem, count + 1);
    const path = count ? `${stem}#${count}` : stem;
    this.known.set(node, path);
    return path;
  }
}
