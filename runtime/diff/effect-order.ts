import type { Effect, Hook } from "../tree/hook-types.ts";
import { COMPONENT, type Mounted, walk } from "../tree/nodes.ts";

/** The effects that are in sight, as a render of the whole tree would have queued them: in its order, children first. */
export function inTreeOrder(root: Mounted | undefined, effects: Effect[]): Effect[] {
  const queued = new Map<Hook, Effect>(effects.map((effect) => [effect, effect]));
  const onTheWay = new Set<Mounted>();
  for (const { component } of effects) {
    for (let at: Mounted | undefined = component; at && !onTheWay.has(at); at = at.parent) onTheWay.add(at);
  }
  const ordered: Effect[] = [];
  function visit(node: Mounted): boolean {
    if (!onTheWay.has(node) || node.kind !== COMPONENT) return onTheWay.has(node);
    walk(node.child, visit);
    ordered.push(...(node.hooks ?? []).flatMap((hook) => queued.get(hook) ?? []));
    return false;
  }
  walk(root, visit);
  return ordered;
}
