import { ControlFlow } from "../control-flow.ts";
import { backgroundWork } from "./background-work.ts";
import { currentComponent } from "./call-component.ts";
import type { Dependencies } from "./dependencies.ts";
import { useEffect } from "./use-effect.ts";
import { useMemo } from "./use-memo.ts";
import { useState } from "./use-state.ts";

export interface AsyncResult<Value> {
  /** True from the first render with new dependencies until their answer. */
  loading: boolean;
  /** The newest answer. It stays while the next one loads, and goes when one fails. */
  value: Value | undefined;
  error: Error | undefined;
  /** Runs the function again with the same dependencies. */
  reload(): void;
}

interface Outcome<Value> {
  /** The run that it answers. */
  run?: object;
  value?: Value;
  error?: Error;
}

/**
 * Loads something once the page is live, and again when a dependency changes. The signal aborts when that happens or
 * the component goes, and an answer that comes after that is ignored.
 *
 * @example
 * const { loading, value, error } = useAsync((signal) => search(query, { signal }), [query]);
 */
export function useAsync<Value>(
  load: (signal: AbortSignal) => Value | PromiseLike<Value>,
  dependencies: Dependencies,
): AsyncResult<Value> {
  const component = currentComponent("useAsync");
  const [outcome, setOutcome] = useState<Outcome<Value>>({}, { restore: false });
  const [reloads, setReloads] = useState(0, { restore: false });
  const run = useMemo(() => ({}), [...dependencies, reloads]);
  useEffect(() => {
    const abort = new AbortController();
    const ended = backgroundWork.observer?.work("useAsync", component);
    const answered = (async () => load(abort.signal))().then(
      (value) => abort.signal.aborted || setOutcome({ run, value }),
      (thrown) => {
        if (abort.signal.aborted) return;
        component.tree.host.report(thrown, "effect", component);
        if (thrown instanceof ControlFlow) return;
        setOutcome({ run, error: thrown instanceof Error ? thrown : new Error(String(thrown), { cause: thrown }) });
      },
    );
    if (ended) void answered.then(ended);
    return () => {
      abort.abort();
      ended?.();
    };
  }, [run]);
  const loading = outcome.run !== run;
  return {
    loading,
    value: outcome.value,
    error: loading ? undefined : outcome.error,
    reload: () => setReloads((count) => count + 1),
  };
}
