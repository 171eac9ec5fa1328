import { ASK } from "./reads.ts";

export type Callable = (...args: unknown[]) => unknown;

const shared = globalThis as Record<string, unknown>;
Object.defineProperty(globalThis, ASK, { value: undefined, writable: true, configurable: true });

/** The question must be the function's own first step, and its parameters must call nothing. The group is an empty answer. */
const ANSWERS = new RegExp(
  String.raw`^(?:async\s*)?(?:function\b\s*)?(?:[\w$]*\s*\([^()]*\)|[\w$]+)\s*(?:=>\s*)?` +
    String.raw`(?:{\s*(?:if\s*\(|return\s))?globalThis\.${ASK}\b(\)? ?(?:\?|return) globalThis\.${ASK}\(\)\(\))?`,
);

/** Stands in for the arguments, and can be taken apart in any way. */
const ANYTHING: object = new Proxy({}, { get: (_, key) => (key === Symbol.iterator ? () => [].values() : ANYTHING) });

export const NO_READS: unknown[] = [];

/** What a closure reads, as pairs of a use and a value, or undefined for a function that the compiler has not prepared. */
export function ask(closure: Callable): unknown[] | undefined {
  const [isPrepared, readsNothing] = ANSWERS.exec(Function.prototype.toString.call(closure)) ?? [];
  if (!isPrepared || readsNothing) return isPrepared ? NO_READS : undefined;
  let answer: unknown[] | undefined;
  const take = (...reads: unknown[]): void => {
    answer = reads;
  };
  // It is withdrawn before the values are read, since a getter may run other prepared closures.
  shared[ASK] = () => {
    shared[ASK] = undefined;
    return take;
  };
  try {
    const result = closure(ANYTHING, ANYTHING, ANYTHING);
    if (!answer && result instanceof Promise) result.catch(() => undefined);
  } catch {
    // It reads a variable that an early return has left without a value.
  } finally {
    shared[ASK] = undefined;
  }
  return answer;
}
