import { currentComponent } from "../../runtime/hooks/call-component.ts";
import { useContext } from "../../runtime/hooks/context.ts";
import type { Dependencies } from "../../runtime/hooks/dependencies.ts";
import { useEffect } from "../../runtime/hooks/use-effect.ts";
import { useCallback, useId, useMemo, useRef } from "../../runtime/hooks/use-memo.ts";
import { useReducer, useState } from "../../runtime/hooks/use-state.ts";
import { useSyncExternalStore } from "../../runtime/hooks/use-store.ts";
import { use } from "../../runtime/suspense/use.ts";
import { isThenable } from "../../runtime/tree/waits.ts";
import { contextOf } from "./components.ts";
import type { Callable } from "./props.ts";

/** A library keeps what it likes in state, and its user can do nothing about a warning that it cannot be saved. */
function ofLibrary<Result>(result: Result): Result {
  const { hooks, rendered } = currentComponent("useState");
  if (!rendered) Object.assign(hooks?.at(-1) ?? {}, { mayBeLeftOut: true });
  return result;
}

function useLatest<Value>(value: Value): { current: Value } {
  const ref = useRef(value);
  ref.current = value;
  return ref;
}

function useTransition(): [boolean, (task: () => unknown) => unknown] {
  const component = currentComponent("useTransition");
  const [running, setRunning] = useState(0, { restore: false });
  const start = useCallback((task: () => unknown) => {
    const result = task();
    if (!isThenable(result)) return undefined;
    setRunning((count) => count + 1);
    return Promise.resolve(result)
      .catch((error) => component.tree.fail(component, error, "handler"))
      .finally(() => setRunning((count) => count - 1));
  }, []);
  return [running > 0, start];
}

function useActionState(action: Callable, initial: unknown): unknown[] {
  const [state, setState] = useState(() => initial);
  const [isPending, start] = useTransition();
  const latest = useLatest({ action, state });
  const last = useRef<unknown>(undefined);
  const dispatch = useCallback((payload: unknown) => {
    const earlier = last.current;
    last.current = start(async () => {
      await earlier;
      const next = await latest.current.action(latest.current.state, payload);
      latest.current.state = next;
      setState(() => next);
    });
    return last.current;
  }, []);
  return [state, dispatch, isPending];
}

function useImperativeHandle(ref: unknown, create: () => unknown, dependencies?: Dependencies): void {
  const set = (value: unknown): unknown =>
    typeof ref === "function" ? ref(value) : ref && Object.assign(ref, { current: value });
  useEffect(
    () => {
      set(create());
      return () => set(null);
    },
    dependencies && [...dependencies, ref],
  );
}

/** React's hooks call whatever its renderer has put in their place. */
export const dispatcher: Record<string, unknown> = {
  useState: (initial: unknown) => ofLibrary(useState(initial)),
  useReducer: (reducer: Callable, initial: unknown, initialize?: Callable) =>
    ofLibrary(initialize ? useReducer(reducer, initial, initialize) : useReducer(reducer, initial)),
  useContext: (context: unknown) => useContext(contextOf(context)),
  use: (usable: unknown) => use(isThenable(usable) ? usable : contextOf(usable)),
  ...{ useEffect, useLayoutEffect: useEffect, useInsertionEffect: useEffect, useImperativeHandle },
  ...{ useMemo, useCallback, useRef, useId, useSyncExternalStore },
  ...{ useTransition, useActionState, useFormState: useActionState },
  useEffectEvent(callback: Callable) {
    const latest = useLatest(callback);
    return (...args: unknown[]) => latest.current(...args);
  },
  useMemoCache: (size: number) => useMemo(() => new Array(size).fill(Symbol.for("react.memo_cache_sentinel")), []),
  // A render on the server is never interrupted, and is no nearer to the user than the real value.
  useDeferredValue: (value: unknown) => value,
  useOptimistic: (value: unknown) => [value, () => undefined],
  useHostTransitionStatus: () => ({ pending: false, data: null, method: null, action: null }),
  useDebugValue: () => undefined,
};
