import { isSameCapture, isSameHandler } from "./closure.ts";
import type { Inputs } from "./deferred.ts";
import { canSkip, hasOwnComparison } from "./memo.ts";
import { type Props, VNode } from "./node.ts";
import { PENDING_ENTRIES } from "./pending-value.ts";
import { CHILD, FIXED_LISTENER, LISTENER, SPREAD } from "./template.ts";
import { UnsafeHtml } from "./unsafe-html.ts";

/** Compares props for `memo: true`. JSX is compared by its content, and a handler by its code and its captures. */

/** Comparing more JSX than this would cost what rendering it does. */
const MAX_NODES = 24;

let nodesLeft = 0;

/** Any other function may be called by the render, and read what has changed in place. */
export function isHandlerName(name: string): boolean {
  const third = name.charCodeAt(2);
  return name[0] === "o" && name[1] === "n" && third >= 58 && third <= 90;
}

function sameHandler(old: unknown, next: unknown, isLoose: boolean): boolean {
  return isLoose ? !old === !next : isSameHandler(old, next);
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
  if (old === child) return true;
  if (--nodesLeft < 0) return false;
  if (typeof child.of === "function") {
    const props = [old.given, child.given] as [Props, Props];
    return !isLoose && hasOwnComparison(child.of) ? canSkip(child.of, ...props) : sameProps(...props, false, isLoose);
  }
  const { kinds, holes } = child.of;
  const [before, values] = [old.given, child.given] as unknown[][];
  return values.every((value, hole) => {
    if (kinds[hole] === CHILD) return sameChild(before[hole], value, isLoose);
    if (Object.is(before[hole], value)) return true;
    if (kinds[hole] === SPREAD) {
      const isPlain = [before[hole], value].every((attributes) => !(PENDING_ENTRIES in (attributes as object)));
      return isPlain && sameProps(before[hole] as Props, value as Props, true, isLoose);
    }
    if (kinds[hole] === LISTENER || kinds[hole] === FIXED_LISTENER) return sameHandler(before[hole], value, isLoose);
    return holes[hole].name === "style" && sameStyle(before[hole], value);
  });
}

export function hasSameProps(old: Props, next: Props): boolean {
  nodesLeft = MAX_NODES;
  return sameProps(old, next, false, false);
}

/** Whether two lists of inputs are sure to make the same props. */
export function hasSameInputs(old: Inputs, next: Inputs): boolean {
  if (old[0] !== next[0]) return false;
  const { roles } = next[0];
  for (let index = 1; index <= roles.length; index++) {
    if (old[index] === next[index]) continue;
    const role = roles[index - 1];
    const isSame =
      typeof role === "string"
        ? typeof next[index] === "function" && isHandlerName(role) && isSameHandler(old[index], next[index])
        : isSameCapture(role[0], role[1], old[index], next[index]);
    if (!isSame) return false;
  }
  return true;
}

/** Whether JSX is the same but for its handlers. */
export function looksSame(old: unknown, next: unknown): boolean {
  nodesLeft = Number.POSITIVE_INFINITY;
  return sameChild(old, next, true);
}
