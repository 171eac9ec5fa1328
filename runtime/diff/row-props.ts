import { hasOwnComparison } from "../elements/memo.ts";
import type { ComponentNode, Props, VNode } from "../elements/node.ts";
import { keyOf } from "../tree/keys.ts";
import { COMPONENT, type MountedComponent, type MountedList, walk } from "../tree/nodes.ts";

/**
 * A component that has never asked for anything renders only with its parent, and so has no use for its props after that. In a long
 * list it lets go of them: moving each render's props to the old heap costs more than the render.
 */

/** In a shorter list, keeping the props costs nothing that can be measured. */
const MAX_SHORT_LIST = 20;

export const NO_PROPS: Props = Object.freeze({});

/** Whether the items of this list are rows of a long keyed list, or parts of such a row. */
export function areInLongRow(list: MountedList, children: unknown[], isListInOne: boolean): boolean {
  if (list.fixed) return isListInOne;
  const isKeyed = !list.byIndex && keyOf(children[0]) !== undefined;
  return isKeyed && (isListInOne || children.length > MAX_SHORT_LIST);
}

/** Call it after a render in such a row. */
export function releaseProps(component: MountedComponent, node: VNode): void {
  if (!component.isPassive || component.tree.skipper || hasOwnComparison(component.type)) return;
  if (node.shownBy !== undefined) node.shownBy = null;
  else {
    node.shownBy = component;
    node.shownAt = component.renders;
    component.props = NO_PROPS;
  }
}

/** The same JSX again needs no render. From then on its props are kept, to tell so by. */
export function showsAlready(component: MountedComponent, node: ComponentNode): boolean {
  if (node.shownBy !== component || node.shownAt !== component.renders) return false;
  node.shownBy = null;
  component.props = node.given;
  return true;
}

/** Has every component below this one render, also those that would be skipped. One that has dropped its props never is. */
export function renderAllBelow(component: MountedComponent): void {
  walk(component.child, (node) => {
    if (node.kind === COMPONENT && node.props !== NO_PROPS) node.tree.invalidate(node);
  });
}
