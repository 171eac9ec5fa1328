import { hash } from "../../runtime/hash.ts";
import { COMPONENT, walk } from "../../runtime/tree/nodes.ts";
import { looseName } from "../live/recovery/addresses.ts";
import type { Bucket } from "./bucket.ts";

/**
 * Where each list is, by its id. Ids go by the order of mounting, so a rebuilt view has others; a place goes by the
 * component's name and the keys above it, and is the same there.
 */
export function placesOf({ view, lists }: Bucket): Record<string, number> {
  const ids = new Map<unknown, string>(Array.from(lists, ([id, list]) => [list, id]));
  const ranks = new Map<string, number>();
  const places: Record<string, number> = {};
  walk(view.tree.root, (node) => {
    if (node.kind !== COMPONENT) return;
    for (const id of node.hooks?.flatMap((hook) => ids.get(hook) ?? []) ?? []) {
      const stem = looseName(node);
      const rank = ranks.get(stem) ?? 0;
      ranks.set(stem, rank + 1);
      places[id] = hash(`${stem} ${rank}`);
    }
  });
  return places;
}
