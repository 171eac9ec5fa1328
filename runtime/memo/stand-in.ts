import { ask, type Callable } from "../ask.ts";
import { STANDS_FOR } from "../elements/listener.ts";
import { AS_CALLEE, AS_HOLDER, ASK, IN_SETTER } from "../reads.ts";
import { type Mounted, type MountedComponent, ownerOf } from "../tree/nodes.ts";

/**
 * A component that is skipped keeps the closures of its last render, so it is given stand-ins for its handlers, which a skip points
 * at the newest. But code that has started must go on with the handlers of that moment, or it would finish on another record. So
 * whatever may hold on to a stand-in **pins** it: the next new handler then causes a render, and gets a stand-in of its own.
 */

const OWNER = Symbol("owner");
const MADE_AT = Symbol("madeAt");

export type StandIn = Callable & { [STANDS_FOR]: Callable; [OWNER]: MountedComponent; [MADE_AT]: number };

/** Counts the pins of this process. */
let clock = 1;

/** The stand-in that an event is about to pass through. Any other call, as in a render, may be relied on later. */
let passing: unknown;

export function isStandIn(value: unknown): value is StandIn {
  return typeof value === "function" && STANDS_FOR in value;
}

export function standsFor(handler: unknown): unknown {
  return isStandIn(handler) ? standsFor(handler[STANDS_FOR]) : handler;
}

export function newStandIn(handler: Callable, component: MountedComponent): StandIn {
  const own = ((...args) => {
    if (own === passing) pinForCall(own[STANDS_FOR], own[OWNER].parent);
    else pin(own[OWNER]);
    return own[STANDS_FOR](...args);
  }) as StandIn;
  own[STANDS_FOR] = handler;
  own[OWNER] = component;
  own[MADE_AT] = clock;
  return own;
}

/** Props may also hold the stand-ins of a component further up. */
export function isStandInOf(component: MountedComponent | undefined, value: unknown): value is StandIn {
  return typeof value === "function" && (value as StandIn)[OWNER] === component && component !== undefined;
}

function isPinned(standIn: StandIn): boolean {
  const { pinnedAt } = standIn[OWNER];
  return pinnedAt !== undefined && standIn[MADE_AT] <= pinnedAt;
}

/** A pinned one can still take the same closure behind other stand-ins. */
export function mayMove(standIn: StandIn, handler: Callable): boolean {
  return !isPinned(standIn) || standsFor(standIn) === standsFor(handler);
}

export function move(standIn: StandIn, handler: Callable): void {
  if (standIn[STANDS_FOR] === handler) return;
  standIn[STANDS_FOR] = handler;
  if (isPinned(standIn)) pin(standIn[OWNER]);
}

/** Pins all that a closure made at this node can have got hold of. */
export function pin(node: Mounted | undefined): void {
  for (let at = ownerOf(node); at?.tree.skipping; at = ownerOf(at.parent)) at.pinnedAt = clock;
  clock++;
}

/** Call it before the handler of this node. */
export function pinForCall(handler: unknown, node: Mounted | undefined): void {
  passing = undefined;
  if (isStandIn(handler)) passing = handler;
  else if (ownerOf(node)?.tree.skipping && !onlyPassesOn(handler as Callable)) pin(node);
}

const ONE_CALL = new RegExp(
  String.raw`^(?!async)[^{}=]*=> ?globalThis\.${ASK} ?\?[^(]*\(\)\([^()]*\) ?: ?[\w$.?]+\([^(){}=]*\)$`,
);

/** Whether it is like `() => onPick(row.id)`, which is over when it returns and leaves no stand-in anywhere. */
function onlyPassesOn(handler: Callable): boolean {
  const reads = ONE_CALL.test(Function.prototype.toString.call(handler)) ? ask(handler) : undefined;
  for (let at = 0; reads && at < reads.length; at += 2) {
    const use = (reads[at] as number) & ~IN_SETTER;
    const value = reads[at + 1];
    if (use === AS_CALLEE && isStandIn(value)) passing = value;
    else if (use === AS_CALLEE ? typeof value === "function" : use !== AS_HOLDER && !isFlatData(value)) return false;
  }
  return reads !== undefined;
}

function isFlatData(value: unknown): boolean {
  if (typeof value !== "object" || value === null) return typeof value !== "function";
  const isPlain = Object.getPrototypeOf(value) === Object.prototype;
  return isPlain && Object.values(value).every((part) => Object(part) !== part || part instanceof Date);
}
