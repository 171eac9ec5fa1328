import { types } from "node:util";
import { asHandle, type Closure, closureOf, HANDLE, SETTER, type Use } from "../../../runtime/elements/closure.ts";
import type { StateHook } from "../../../runtime/hooks/use-state.ts";

/** Reads what a handler would read, and runs none of the app's code: no getter, and no proxy's trap. */

const lookUpGetter = (Object.prototype as { __lookupGetter__(key: PropertyKey): unknown }).__lookupGetter__;

/** What a handle has besides its data. */
const NO_DATA = asHandle({});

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
export function read(closure: Closure, { capture, path, isCalled }: Use, keys: Closure = closure): unknown {
  let value = closure[capture];
  for (let index = 0; index < path.length; index++) {
    const key = keyOf(keys, path[index]) as string;
    if (!isObject(value) || isObject(key)) return value;
    const mark = closureOf(value);
    const holder = (mark?.[0] === HANDLE ? mark[1] : value) as Record<string, unknown> | undefined;
    if (!holder || (holder !== value && !(key in holder))) return NO_DATA;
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

/** Whether one of these calls is of a setter or a handle, or of a function that passes its arguments on to one. */
export function feedsState(closure: Closure, calls: readonly number[], passed: unknown[] = []): boolean {
  return calls.some((call) => {
    const callee = read(closure, closure[0].uses[call]);
    const inner = isObject(callee) && !passed.includes(callee) && closureOf(callee);
    if (!inner) return false;
    const [code] = inner;
    return code === SETTER || code === HANDLE || feedsState(inner, code.parametersFeed ?? [], [...passed, callee]);
  });
}

/** Whether a handler, or a function that it uses, reads a value that passes the test. */
export function readsAny(
  closure: Closure | undefined,
  test: (value: unknown, use: Use, closure: Closure) => boolean,
  passed: unknown[] = [],
): boolean {
  return !!closure?.[0].uses.some((use) => {
    const value = read(closure, use);
    if (typeof value !== "function") return test(value, use, closure);
    return !passed.includes(value) && readsAny(closureOf(value), test, [...passed, value]);
  });
}
