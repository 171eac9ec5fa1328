import { ask, type Callable } from "../ask.ts";
import { STANDS_FOR } from "../elements/listener.ts";
import { SPREAD } from "../elements/template.ts";
import { COMPONENT, ELEMENT, handlerOf, type MountedComponent, walk } from "../tree/nodes.ts";
import { isStandIn } from "./stand-in.ts";

/** The plain values that a component's own closures read. One that differs would be stale in a skip, although nothing shows it. */
export function capturedBy(component: MountedComponent): string {
  const closures: unknown[] = [];
  walk(component.child, (node) => {
    if (node.kind === COMPONENT) {
      for (const prop of Object.values(node.props)) if (isStandIn(prop)) closures.push(prop[STANDS_FOR]);
      return false;
    }
    if (node.kind !== ELEMENT) return true;
    for (const [hole, kind] of node.template.kinds.entries())
      closures.push(...(kind === SPREAD ? Object.values(node.values[hole] as object) : [handlerOf(node, hole)]));
    return true;
  });
  return closures
    .flatMap((closure) => (typeof closure === "function" && ask(closure as Callable)) || [])
    .filter((read) => Object(read) !== read)
    .map(String)
    .join();
}
