import { addHook, currentComponent, nextHook } from "../../runtime/hooks/call-component.ts";
import type { Hook } from "../../runtime/tree/hook-types.ts";

interface WatcherHook extends Hook {
  source: unknown;
}

/**
 * Renders the component again whenever the function that `watch` gets is called. Unlike an effect it starts with the
 * first render, so a change before the page is live is not missed. It starts over when `source` is another.
 */
export function useWatcher(source: unknown, watch: (changed: () => void) => () => unknown): void {
  const hook = nextHook<WatcherHook>("useWatcher") ?? addHook<WatcherHook>({ kind: "useWatcher", source: undefined });
  if (hook.source === source) return;
  const component = currentComponent("useWatcher");
  hook.dispose?.();
  hook.source = source;
  hook.dispose = watch(() => component.tree.invalidate(component));
}
