import { addHook, currentComponent, type Hook, nextHook } from "./instance.ts";
import type { MountedComponent } from "./mounted.ts";

export type Dependencies = readonly unknown[];

export function changed(previous: Dependencies | undefined, next: Dependencies | undefined): boolean {
  if (!previous || !next || previous.length !== next.length) return true;
  return next.some((value, index) => !Object.is(value, previous[index]));
}

// biome-ignore lint/suspicious/noConfusingVoidType: `void` accepts an effect that returns nothing, and no async one
type Effect = () => void | (() => unknown);

export class EffectHook implements Hook {
  readonly kind = "useEffect";
  readonly component: MountedComponent = currentComponent("useEffect");
  dependencies: Dependencies | undefined;
  /** The effect to run after this render, if its dependencies changed. */
  due: Effect | undefined;
  private cleanUp: unknown;

  run(): void {
    const effect = this.due;
    if (!effect || this.component.disposed) return;
    this.due = undefined;
    try {
      this.cleanUp = effect();
      if (this.cleanUp instanceof Promise) this.cleanUp.catch((error) => this.report(error));
    } catch (error) {
      this.component.tree.fail(this.component, error, "effect");
    }
  }

  dispose(): void {
    const { cleanUp } = this;
    this.cleanUp = undefined;
    if (typeof cleanUp !== "function") return;
    try {
      const result: unknown = cleanUp();
      if (result instanceof Promise) result.catch((error) => this.report(error));
    } catch (error) {
      this.report(error);
    }
  }

  private report(error: unknown): void {
    this.component.tree.host.report(error, "effect", this.component);
  }
}

/**
 * Runs on the server after a render, once the page is live. What it returns runs before the next time, and at the end.
 *
 * @example
 * useEffect(() => {
 *   const timer = setInterval(() => setNow(new Date()), 1000);
 *   return () => clearInterval(timer);
 * }, []);
 */
export function useEffect(effect: Effect, dependencies?: Dependencies): void {
  const hook = nextHook<EffectHook>("useEffect") ?? addHook(new EffectHook());
  if (hook.due || changed(hook.dependencies, dependencies)) hook.due = effect;
  hook.dependencies = dependencies;
}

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
  hook.value ??= { current: initial };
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
