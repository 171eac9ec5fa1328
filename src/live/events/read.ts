import { types } from "node:util";
import {
  asHandle,
  asService,
  type Closure,
  closureOf,
  HANDLE,
  type Input,
  SERVICE,
  SETTER,
  type Use,
} from "../../../runtime/elements/closure.ts";
import type { StateHook } from "../../../runtime/hooks/use-state.ts";

/** Reads what a handler would read, and runs none of the app's code: no getter, and no proxy's trap. */

const lookUpGetter = (Object.prototype as { __lookupGetter__(key: PropertyKey): unknown }).__lookupGetter__;

/** Stand for the parts of a handle or a service that are not the app's data. */
const HANDLE_PART = asHandle({});
const SERVICE_PART = asService({});

export function isObject(value: unknown): value is object {
  return typeof value === "function" || (typeof value === "object" && value !== null);
}

/** It is a proxy, or inherits from one. */
export function hasProxy(object: object | null): boolean {
  return (
    object !== null && object !== Object.prototype && (types.isProxy(object) || hasProxy(Object.getPrototypeOf(object)))
  );
}

export function hasGetter(object: object, key: PropertyKey): boolean {
  return lookUpGetter.call(object, key) !== undefined;
}

export function closureOfValue(value: unknown): Closure | undefined {
  return typeof value === "function" ? closureOf(value) : undefined;
}

export function keyOf(closure: Closure, step: string | number): unknown {
  return typeof step === "string" ? step : read(closure, closure[0].uses[step]);
}

/** The value of a use. Where the way leads through code, as with a getter or a method, it is the object that the code belongs to. */
export function read(closure: Closure, { capture, path, isCalled }: Input): unknown {
  let value = closure[capture];
  for (let index = 0; index < path.length; index++) {
    const key = keyOf(closure, path[index]) as string;
    if (!isObject(value) || isObject(key)) return value;
    const mark = closureOf(value);
    if (mark?.[0] === SERVICE) return SERVICE_PART;
    const holder = (mark?.[0] === HANDLE ? mark[1] : value) as Record<string, unknown> | undefined;
    if (!holder || (holder !== value && !(key in holder))) return HANDLE_PART;
    if (hasProxy(holder) || hasGetter(holder, key) || (key === "stack" && types.isNativeError(holder))) return value;
    const next = holder[key];
    const needsHolder =
      isCalled && index === path.length - 1 && (closureOfValue(next)?.[0].usesThis ?? !closureOfValue(next));
    if (needsHolder && next != null) return value;
    value = next;
  }
  return value;
}

/** The state that one of a closure's calls sets, if its callee is a setter. */
export function stateSetBy(closure: Closure, call: number): StateHook | undefined {
  const callee = call < 0 ? undefined : closureOfValue(read(closure, closure[0].uses[call]));
  return callee?.[0] === SETTER ? (callee[1] as StateHook) : undefined;
}

/** Whether a value goes anywhere but into the arguments of a state setter. */
export function isOutward(closure: Closure, { within }: Use): boolean {
  return !within.every((calls) => calls.some((call) => stateSetBy(closure, call)));
}

/** It is state, and goes nowhere but back into its own setter, as in `setCount(count + 1)`. */
export function isOnlySetAgain(closure: Closure, use: Use): boolean {
  return !!stateSetBy(closure, use.setter) && !isOutward(closure, use);
}

/** Whether one of these calls sets state that a handler can depend on, itself or through the functions that it calls. */
export function feedsState(closure: Closure, calls: readonly number[], passed: unknown[] = []): boolean {
  return calls.some((call) => {
    const use = closure[0].uses[call];
    const callee = use.sets === "markup" ? undefined : read(closure, use);
    const inner = isObject(callee) && !passed.includes(callee) && closureOf(callee);
    if (!inner) return false;
    const [code] = inner;
    return code === SETTER || code === HANDLE || feedsState(inner, code.parametersFeed ?? [], [...passed, callee]);
  });
}

/** A value that a function reads, and that has no captures of its own to look into. */
export interface Leaf {
  readonly value: unknown;
  readonly use: Use;
  readonly closure: Closure;
}

/** All that a handler reads, itself and through the functions that it captures. */
export function leavesOf(closure: Closure, passed: unknown[] = []): Leaf[] {
  return closure[0].uses.flatMap((use) => {
    const value = read(closure, use);
    const inner = closureOfValue(value);
    if (!inner || inner[0] === SETTER || inner[0] === HANDLE) return [{ value, use, closure }];
    return passed.includes(value) ? [] : leavesOf(inner, [...passed, value]);
  });
}

/** Whether what a handler does can depend on the page's data or state. */
export function readsData(closure: Closure | undefined): boolean {
  const isData = ({ value, use, closure: reader }: Leaf): boolean => {
    const code = isObject(value) && closureOf(value)?.[0];
    return code !== SETTER && code !== SERVICE && !isOnlySetAgain(reader, use) && !use.isKey;
  };
  return !closure || leavesOf(closure).some(isData);
}
