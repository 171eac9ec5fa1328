import { hash } from "../../runtime/hash.ts";
import { COMPONENT, walk } from "../../runtime/tree/nodes.ts";
import { Paths } from "../../runtime/tree/paths.ts";
import type { Bucket } from "./bucket.ts";

/**
 * Where each list is, by its id. Ids go by the order of mounting, so a rebuilt view has others; a place is named as
 * checkpoints name a component, and is the same there.
 */
export function placesOf({ view, lists }: Bucket): Record<string, number> {
  const ids = new Map<unknown, string>(Array.from(lists, ([id, list]) => [list, id]));
  const paths = new Paths();
  const places: Record<string, number> = {};
  walk(view.tree.root, (node) => {
    if (node.kind !== COMPONENT) return;
    const path = paths.of(node);
    const own = node.hooks?.flatMap((hook) => ids.get(hook) ?? []) ?? [];
    for (const [index, id] of own.entries()) places[id] = hash(`${path} ${index}`);
  });
  return places;
}
