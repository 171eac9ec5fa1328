import type { MountedComponent } from "../tree/nodes.ts";
import { addHook, currentComponent, type Hook, nextHook, savedValue } from "./call-component.ts";

export type SetState<Value> = (next: Value | ((previous: Value) => Value)) => void;

export interface StateOptions {
  /** False keeps the value out of checkpoints: it starts afresh when the view is rebuilt. */
  restore?: boolean;
}

type Reducer = (state: unknown, action: unknown) => unknown;

export class StateHook implements Hook {
  readonly kind: string;
  readonly component: MountedComponent;
  readonly dispatch: (action: unknown) => void = this.apply.bind(this);
  reducer: Reducer;
  value: unknown;
  /** The component's signature up to this hook, or 0 if the value is not saved. */
  signature = 0;

  constructor(kind: string, reducer: Reducer) {
    this.kind = kind;
    this.component = currentComponent(kind);
    this.reducer = reducer;
  }

  private apply(action: unknown): void {
    const { component } = this;
    if (component.disposed) return;
    const next = this.reducer(this.value, action);
    if (Object.is(next, this.value)) return;
    this.value = next;
    if (this.signature) component.tree.unsaved = true;
    component.tree.invalidate(component);
  }
}

function addState(kind: string, reducer: Reducer, initial: () => unknown, options?: StateOptions): StateHook {
  const hook = addHook(new StateHook(kind, reducer));
  const restore = options?.restore !== false;
  const saved = restore ? savedValue() : undefined;
  hook.value = saved ? saved.value : initial();
  if (restore) {
    hook.signature = hook.component.signature;
    hook.component.tree.unsaved = true;
  }
  return hook;
}

function replace(state: unknown, next: unknown): unknown {
  return typeof next === "function" ? next(state) : next;
}

/**
 * A value that lasts as long as the component, across dropped connections, deploys and crashes.
 *
 * @example
 * const [count, setCount] = useState(0);
 */
export function useState<Value>(initial: Value | (() => Value), options?: StateOptions): [Value, SetState<Value>];
export function useState<Value = undefined>(): [Value | undefined, SetState<Value | undefined>];
export function useState(initial?: unknown, options?: StateOptions): [unknown, SetState<unknown>] {
  const hook = nextHook<StateHook>("useState") ?? addState("useState", replace, starter(initial), options);
  return [hook.value, hook.dispatch];
}

function starter(initial: unknown): () => unknown {
  return typeof initial === "function" ? (initial as () => unknown) : () => initial;
}

/**
 * State that changes by actions.
 *
 * @example
 * const [total, add] = useReducer((sum: number, amount: number) => sum + amount, 0);
 */
export function useReducer<State, Action extends [] | [unknown]>(
  reducer: (state: State, ...action: Action) => State,
  initial: State,
  options?: StateOptions,
): [State, (...action: Action) => void];
export function useReducer<State, Argument, Action extends [] | [unknown]>(
  reducer: (state: State, ...action: Action) => State,
  argument: Argument,
  initialize: (argument: Argument) => State,
  options?: StateOptions,
): [State, (...action: Action) => void];
export function useReducer(
  reducer: Reducer,
  initial: unknown,
  third?: StateOptions | ((argument: unknown) => unknown),
  fourth?: StateOptions,
): [unknown, (action: unknown) => void] {
  const hook =
    nextHook<StateHook>("useReducer") ??
    (typeof third === "function"
      ? addState("useReducer", reducer, () => third(initial), fourth)
      : addState("useReducer", reducer, () => initial, third));
  hook.reducer = reducer;
  return [hook.value, hook.dispatch];
}
