import type { Mounted } from "../../../runtime/tree/nodes.ts";
import { ELEMENT, walk } from "../../../runtime/tree/nodes.ts";
import { disablesTag } from "../../../runtime/tree/visit-tags.ts";
import type { Listener } from "./listeners.ts";

const MAX_HOLES = 16;

/**
 * Whether the control of a click or a submit is disabled by now. `disabledBy` is from the browser: the holes of its button and
 * fieldsets, where those are not the listener's own tag.
 */
export function isDisabled({ element, hole, name }: Listener, disabledBy: unknown): boolean {
  if (name !== "@click" && name !== "@submit") return false;
  const { holes } = element.template;
  if (holes.some(({ tagStart }, index) => tagStart === holes[hole].tagStart && disablesTag(element, index)))
    return true;
  if (!Array.isArray(disabledBy)) return false;
  const ids = disabledBy.slice(0, MAX_HOLES).filter(Number.isInteger);
  let found = false;
  const check = (node: Mounted): boolean => {
    found ||=
      node.kind === ELEMENT &&
      ids.some((id) => node.template.holes[id - node.base] && disablesTag(node, id - node.base));
    return !found;
  };
  // A fieldset is around the listener, and a button inside it.
  for (let above = element.parent; above; above = above.parent) check(above);
  walk(element, check);
  return found;
}
