import { asHandle } from "../elements/closure.ts";
import type { Hook } from "../tree/hook-types.ts";
import { addHook, currentComponent, nextHook } from "./call-component.ts";
import type { Dependencies } from "./dependencies.ts";
import { changed } from "./dependencies.ts";

interface MemoHook extends Hook {
  value: unknown;
  dependencies: Dependencies | undefined;
}

function memoHook(kind: string): MemoHook {
  return nextHook<MemoHook>(kind) ?? addHook<MemoHook>({ kind, value: undefined, dependencies: undefined });
}

/**
 * Computes a value again only when a dependency has changed.
 *
 * @example
 * const sorted = useMemo(() => rows.toSorted(byName), [rows]);
 */
export function useMemo<Value>(compute: () => Value, dependencies: Dependencies): Value {
  const hook = memoHook("useMemo");
  if (changed(hook.dependencies, dependencies)) {
    hook.value = compute();
    hook.dependencies = dependencies;
  }
  return hook.value as Value;
}

/**
 * Keeps a function's identity until a dependency changes, so that a `memo` child need not render.
 *
 * @example
 * const select = useCallback((id: number) => setSelected(id), []);
 */
export function useCallback<Callback extends (...args: never[]) => unknown>(
  callback: Callback,
  dependencies: Dependencies,
): Callback {
  return useMemo(() => callback, dependencies);
}

export interface Ref<Value> {
  current: Value;
}

/**
 * A box that lasts as long as the component. Changing it renders nothing, and it is in no checkpoint.
 *
 * @example
 * const attempts = useRef(0);
 */
export function useRef<Value>(initial: Value): Ref<Value>;
export function useRef<Value>(initial: Value | null): Ref<Value | null>;
export function useRef<Value = undefined>(): Ref<Value | undefined>;
export function useRef(initial?: unknown): Ref<unknown> {
  const hook = memoHook("useRef");
  hook.value ??= asHandle({ current: initial });
  return hook.value as Ref<unknown>;
}

/**
 * An id that is unique in the page, for `for` and ARIA attributes.
 *
 * @example
 * const id = useId();
 * return <><label for={id}>Name</label><input id={id} /></>;
 */
export function useId(): string {
  const hook = memoHook("useId");
  hook.value ??= `pw-${currentComponent("useId").tree.nextElementId()}`;
  return hook.value as string;
}
