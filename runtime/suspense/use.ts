import { currentComponent, currentReads } from "../hooks/call-component.ts";
import { type Context, readContext } from "../hooks/context.ts";
import { isThenable } from "../tree/waits.ts";

/** What has become of a promise. React keeps the same fields on the promise itself, and some libraries set them. */
export interface Outcome {
  status?: "pending" | "fulfilled" | "rejected";
  value?: unknown;
  reason?: unknown;
  /** A render has asked for it. */
  isUsed?: boolean;
}

const outcomes = new WeakMap<object, Outcome>();

/** From now on a render can tell whether the promise has settled. */
export function follow(promise: PromiseLike<unknown>): Outcome {
  const { status } = promise as Outcome;
  const known = status === "fulfilled" || status === "rejected" ? (promise as Outcome) : outcomes.get(promise);
  if (known) return known;
  const outcome: Outcome = { status: "pending" };
  outcomes.set(promise, outcome);
  promise.then(
    (value) => Object.assign(outcome, { status: "fulfilled", value }),
    (reason) => Object.assign(outcome, { status: "rejected", reason }),
  );
  return outcome;
}

/**
 * The value of a promise, or of a context. Until a promise has one, the nearest `<Suspense>` shows its fallback, or the page
 * waits. Unlike a hook, it may be called in a condition.
 *
 * @example
 * const report = use(data.report);
 */
export function use<Value>(usable: PromiseLike<Value> | Context<Value>): Value {
  const component = currentComponent("use");
  if (!isThenable(usable)) return readContext(usable as Context<Value>);
  const { promises } = currentReads();
  const promise = component.promises?.[promises.length] ?? usable;
  promises.push(promise);
  // Nobody else will hear of the failure of one that is passed over.
  if (promise !== usable && usable instanceof Promise) usable.catch(() => undefined);
  const outcome = follow(promise);
  if (outcome !== promise) outcome.isUsed = true;
  if (outcome.status === "fulfilled") return outcome.value as Value;
  throw outcome.status === "rejected" ? outcome.reason : promise;
}
