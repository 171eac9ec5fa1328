import { FOR_NULLISH, FOR_TRUTH, TEST } from "../globals.ts";

/** What an action shows while it is pending, by the action's number. Of several that are, the first counts. */
export type Overrides = [action: number, value: unknown][];

/** Among a spread's attributes: those that have a second value. */
export const PENDING_ENTRIES: unique symbol = Symbol("pendingEntries");

function misuse(where: string): TypeError {
  return new TypeError(
    `The result of during() was used ${where}. It holds two values, of which the browser picks one, so it can only go ` +
      'into JSX as it is. Move the rest inside the call: save.during("Saving…", "Save " + name).',
  );
}

/** What `during` really gives, whatever its type says. It refuses every use that would look at one value alone. */
export class PendingValue {
  /** Until one is made, nothing looks for any. */
  static isUsed = false;
  readonly #overrides: Overrides;
  readonly #otherwise: unknown;

  constructor(overrides: Overrides, otherwise: unknown) {
    const inner = otherwise instanceof PendingValue ? otherwise : undefined;
    PendingValue.isUsed = true;
    this.#overrides = inner ? [...overrides, ...inner.#overrides] : overrides;
    this.#otherwise = inner ? inner.#otherwise : otherwise;
  }

  static overridesOf(value: unknown): Overrides {
    return value instanceof PendingValue ? value.#overrides : [];
  }

  /** What a value is while this action, or none, is pending. */
  static pick<Value>(value: Value, action?: number): Value {
    if (!(value instanceof PendingValue)) return value;
    const override = value.#overrides.find(([own]) => own === action);
    return (override ? override[1] : value.#otherwise) as Value;
  }

  [Symbol.toPrimitive](): never {
    throw misuse("in a string, a sum or a comparison");
  }

  toJSON(): never {
    throw misuse("as data");
  }
}

// Enumerable, for helpers that join class names by going through an object's keys.
Object.defineProperty(PendingValue.prototype, "length", {
  enumerable: true,
  get() {
    throw misuse("as a string or an object");
  },
});

/** Calls `compute` with values of which any may be two, and gives two if so. */
export function withEach<Values extends unknown[], Result>(
  values: [...Values],
  compute: (...values: Values) => Result,
): Result {
  if (!PendingValue.isUsed || !values.some((value) => value instanceof PendingValue)) return compute(...values);
  const at = (action?: number): Result =>
    compute(...(values.map((value) => PendingValue.pick(value, action)) as Values));
  const actions = new Set(values.flatMap(PendingValue.overridesOf).map(([action]) => action));
  return new PendingValue(
    Array.from(actions, (action) => [action, at(action)]),
    at(),
  ) as Result;
}

/** Makes a style object that holds two values into two style objects. */
export function liftStyle(style: unknown): unknown {
  if (typeof style !== "object" || style === null || style instanceof PendingValue) return style;
  const values = Object.values(style);
  if (!values.some((value) => value instanceof PendingValue)) return style;
  const names = Object.keys(style);
  return withEach(values, (...each) => Object.fromEntries(names.map((name, index) => [name, each[index]])));
}

/** Whether a value is set, or will be while an action is pending. */
export function mayBeTruthy(value: unknown): boolean {
  return !!PendingValue.pick(value) || PendingValue.overridesOf(value).some(([, each]) => each);
}

/** By the numbers in reads.ts. */
const TESTS: ((value: unknown) => unknown)[] = [Boolean, (value) => value == null, (value) => value];

/** Compiled code passes what it is about to test through this. Where both values would pass alike, there is no fault. */
function checkTest(value: unknown, kind: number): unknown {
  if (!(value instanceof PendingValue)) return value;
  const otherwise = PendingValue.pick(value) as unknown;
  const test = TESTS[kind];
  if (PendingValue.overridesOf(value).some(([, each]) => test(each) !== test(otherwise)))
    throw misuse("in a condition");
  const isPassedOn = kind === FOR_TRUTH ? otherwise : kind === FOR_NULLISH && otherwise != null;
  return isPassedOn ? value : otherwise;
}

Object.defineProperty(globalThis, TEST, { configurable: true, value: checkTest });
