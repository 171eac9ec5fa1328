import type { Effect } from "../tree/hook-types.ts";
import type { MountedComponent } from "../tree/nodes.ts";
import { addHook, currentComponent, nextHook } from "./call-component.ts";
import type { Dependencies } from "./dependencies.ts";
import { changed } from "./dependencies.ts";

// biome-ignore lint/suspicious/noConfusingVoidType: `void` accepts an effect that returns nothing, and no async one
type EffectFunction = () => void | (() => unknown);

export class EffectHook implements Effect {
  readonly kind = "useEffect";
  readonly component: MountedComponent = currentComponent("useEffect");
  dependencies: Dependencies | undefined;
  /** Those of its last run. A render that is never shown may have had others since. */
  ranWith: Dependencies | undefined;
  /** The effect to run after this render, if its dependencies changed. */
  due: EffectFunction | undefined;
  private cleanUp: unknown;

  run(): void {
    const effect = this.due;
    if (!effect || this.component.disposed) return;
    this.due = undefined;
    this.ranWith = this.dependencies;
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
export function useEffect(effect: EffectFunction, dependencies?: Dependencies): void {
  const hook = nextHook<EffectHook>("useEffect") ?? addHook(new EffectHook());
  hook.due = changed(hook.ranWith, dependencies) ? effect : undefined;
  hook.dependencies = dependencies;
}
