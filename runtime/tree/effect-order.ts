import type { EffectHook } from "../hooks/use-effect.ts";
import { COMPONENT, type Mounted, walk } from "./nodes.ts";

/** The effects that are in sight, as a render of the whole tree would have queued them: in its order, children first. */
export function inTreeOrder(root: Mounted | undefined, effects: EffectHook[]): EffectHook[] {
  const queued = new Set(effects);
  const onTheWay = new Set<Mounted>();
  for (const { component } of effects) {
    for (let at: Mounted | undefined = component; at && !onTheWay.has(at); at = at.parent) onTheWay.add(at);
  }
  const ordered: EffectHook[] = [];
  function visit(node: Mounted): boolean {
    if (!onTheWay.has(node) || node.kind !== COMPONENT) return onTheWay.has(node);
    walk(node.child, visit);
    ordered.push(...((node.hooks ?? []) as EffectHook[]).filter((hook) => queued.has(hook)));
    return false;
  }
  walk(root, visit);
  return ordered;
}
