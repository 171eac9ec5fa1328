import type { Callable } from "../ask.ts";
import { hasOptions, STANDS_FOR } from "../elements/listener.ts";
import { fixed, isFixed, type Props, UnsafeHtml, VNode } from "../elements/node.ts";
import { CHILD, FIXED_LISTENER, LISTENER, SPREAD, type Template } from "../elements/template.ts";
import { TWO_VALUED } from "../elements/two-values.ts";
import type { MountedComponent } from "../tree/nodes.ts";
import { canSkip, hasOwnComparison } from "./memo.ts";
import { isStandInOf, mayMove, move, newStandIn, type StandIn, standsFor } from "./stand-in.ts";

/** Gives a component stand-ins for its `on…` props and for the handlers in its children, and compares its props but for those. */

/** Comparing more JSX than this would cost what rendering it does. */
const MAX_NODES = 24;

let nodesLeft = 0;

/** Whose props are being prepared or compared. */
let component: MountedComponent | undefined;

/** Pairs of a stand-in and its new closure, from the comparison that is under way. */
const moves: Callable[] = [];

function isHandlerName(name: string): boolean {
  const third = name.charCodeAt(2);
  return name[0] === "o" && name[1] === "n" && third >= 58 && third <= 90;
}

/** One with options or properties of its own, such as an action, is passed as it is. */
function isPlainHandler(value: unknown): value is Callable {
  if (typeof value !== "function" || hasOptions(value)) return false;
  for (const _ in value) return false;
  return true;
}

/** The same closure keeps its stand-in, so that it can be a dependency. Any other leaves the old one to the render that had it. */
function standIn(old: unknown, handler: unknown): unknown {
  if (!isPlainHandler(handler)) return handler;
  if (!isStandInOf(component, old) || standsFor(old) !== standsFor(handler))
    return newStandIn(handler, component as MountedComponent);
  move(old, handler);
  return old;
}

function propsWithStandIns(old: Props | undefined, props: Props, areAttributes: boolean): Props {
  let result = props;
  for (const name in props) {
    const value = props[name];
    let next = value;
    if (typeof value === "function") next = areAttributes || isHandlerName(name) ? standIn(old?.[name], value) : value;
    else if (typeof value === "object" && (value instanceof VNode || name === "children"))
      next = childWithStandIns(old?.[name], value);
    if (next === value) continue;
    if (result === props) result = { ...props };
    result[name] = next;
  }
  return result;
}

function childWithStandIns(old: unknown, child: unknown): unknown {
  if (Array.isArray(child)) {
    if (child.length > nodesLeft) nodesLeft = -1;
    if (nodesLeft < 0) return child;
    const before: unknown[] = Array.isArray(old) ? old : [];
    const items = child.map((item, index) => childWithStandIns(counterpart(before, item, index), item));
    const hasItems = (other: unknown[]): boolean =>
      other.length === items.length && items.every((item, index) => item === other[index]);
    return hasItems(child) ? child : hasItems(before) ? before : fixed(items, isFixed(child));
  }
  if (!(child instanceof VNode)) return child;
  if (old instanceof VNode && old.copyOf === child) return old;
  if (--nodesLeft < 0) return child;
  if (typeof child.of === "function" && hasOwnComparison(child.of)) return child;
  const before = old instanceof VNode && old.of === child.of ? old.given : undefined;
  const given =
    typeof child.of === "function"
      ? propsWithStandIns(before as Props, child.given as Props, false)
      : valuesWithStandIns(child.of, before as unknown[], child.given as unknown[]);
  return given === child.given
    ? child
    : Object.assign(new VNode(child.of, given, child.id), child, { given, copyOf: child });
}

function counterpart(old: unknown[], item: unknown, index: number): unknown {
  const key = item instanceof VNode ? item.id : undefined;
  return key === undefined ? old[index] : old.find((each) => each instanceof VNode && each.id === key);
}

function valuesWithStandIns({ kinds }: Template, old: unknown[] | undefined, values: unknown[]): unknown[] {
  let result = values;
  for (let hole = 0; hole < kinds.length; hole++) {
    const value = values[hole];
    let next = value;
    if (kinds[hole] === CHILD) next = childWithStandIns(old?.[hole], value);
    else if (kinds[hole] === SPREAD) next = propsWithStandIns(old?.[hole] as Props, value as Props, true);
    else if (isListener(kinds, hole, values)) next = standIn(old?.[hole], value);
    if (next !== value) result = result.with(hole, next);
  }
  return result;
}

/** A lifted handler is the same function each time, and what it reads is among the values. */
function isListener(kinds: Uint8Array, hole: number, values: unknown[]): boolean {
  return kinds[hole] === LISTENER || (kinds[hole] === FIXED_LISTENER && values.length === kinds.length);
}

export function withStandIns(owner: MountedComponent, old: Props | undefined, props: Props): Props {
  nodesLeft = MAX_NODES;
  component = owner;
  const prepared = propsWithStandIns(old, props, false);
  component = undefined;
  return prepared;
}

/** Whether a handler can take the place of another without a render. Only `looksSame` compares two that have no stand-in. */
function sameHandler(old: unknown, next: unknown, isLoose: boolean): boolean {
  if (isLoose) return typeof old === typeof next;
  if (!isPlainHandler(next) || !isStandInOf(component, old)) return false;
  if (old[STANDS_FOR] === next) return true;
  moves.push(old, next);
  return mayMove(old, next);
}

function sameStyle(old: unknown, next: unknown): boolean {
  const isObject = (value: unknown): boolean => typeof value === "object" && value?.constructor === Object;
  return isObject(old) && isObject(next) && sameProps(old as Props, next as Props, false, false);
}

function sameProps(old: Props, next: Props, areAttributes: boolean, isLoose: boolean): boolean {
  let count = 0;
  for (const name in next) {
    const value = next[name];
    const before = old[name];
    count++;
    if (value === before ? value !== undefined || name in old : Object.is(value, before)) continue;
    if (typeof value === "function") {
      if (!(areAttributes || isHandlerName(name)) || !sameHandler(before, value, isLoose)) return false;
    } else if (value instanceof VNode || name === "children") {
      if (!sameChild(before, value, isLoose)) return false;
    } else if (name !== "style" || !sameStyle(before, value)) return false;
  }
  for (const _ in old) count--;
  return count === 0;
}

function sameChild(old: unknown, child: unknown, isLoose: boolean): boolean {
  if (Array.isArray(child)) {
    const isAlike = Array.isArray(old) && old.length === child.length && child.length <= nodesLeft;
    return isAlike && child.every((item, index) => sameChild(old[index], item, isLoose));
  }
  if (child instanceof UnsafeHtml) return old instanceof UnsafeHtml && old.html === child.html;
  if (!(child instanceof VNode)) return Object.is(old, child);
  if (!(old instanceof VNode) || old.of !== child.of || old.id !== child.id) return false;
  if (old.copyOf === child) return true;
  // Its stand-ins may be about to move.
  if (old.copyOf && old !== child && !isLoose) old.copyOf = undefined;
  if (--nodesLeft < 0) return false;
  if (typeof child.of === "function") {
    const props = [old.given, child.given] as [Props, Props];
    return !isLoose && hasOwnComparison(child.of) ? canSkip(child.of, ...props) : sameProps(...props, false, isLoose);
  }
  const { kinds, holes } = child.of;
  const [before, values] = [old.given, child.given] as unknown[][];
  return (
    before.length === values.length &&
    values.every((value, hole) => {
      if (kinds[hole] === CHILD) return sameChild(before[hole], value, isLoose);
      if (Object.is(before[hole], value)) return true;
      if (kinds[hole] === SPREAD) {
        const isPlain = [before[hole], value].every((attributes) => !(TWO_VALUED in (attributes as object)));
        return isPlain && sameProps(before[hole] as Props, value as Props, true, isLoose);
      }
      if (isListener(kinds, hole, values)) return sameHandler(before[hole], value, isLoose);
      return holes[hole]?.name === "style" && sameStyle(before[hole], value);
    })
  );
}

/** If the props are the same but for their handlers, points the stand-ins at the new ones. Gives how many, or else -1. */
export function takeHandlers(owner: MountedComponent, next: Props): number {
  nodesLeft = MAX_NODES;
  component = owner;
  const count = sameProps(owner.props, next, false, false) ? moves.length / 2 : -1;
  component = undefined;
  while (moves.length) {
    const handler = moves.pop() as Callable;
    const own = moves.pop() as StandIn;
    if (count > 0) move(own, handler);
  }
  return count;
}

/** Whether JSX is the same but for its handlers. */
export function looksSame(old: unknown, next: unknown): boolean {
  nodesLeft = Number.POSITIVE_INFINITY;
  return sameChild(old, next, true);
}
