import { currentComponent } from "./call-component.ts";
import { useEffect } from "./use-effect.ts";
import { useRef } from "./use-memo.ts";

/** In development. A store may tell of a change later than a render finds it, which makes no skip stale. */
export const storeReaders = new WeakSet<object>();

/**
 * The value of a store outside the tree, as in React. A store at the top of a module is shared by all users.
 *
 * @example
 * const queued = useSyncExternalStore(jobs.subscribe, () => jobs.size);
 */
export function useSyncExternalStore<Value>(
  subscribe: (onChange: () => void) => () => unknown,
  getSnapshot: () => Value,
  _getServerSnapshot?: () => Value,
): Value {
  const component = currentComponent("useSyncExternalStore");
  if (component.tree.host.dev) storeReaders.add(component);
  const value = getSnapshot();
  const shown = useRef({ value, getSnapshot });
  shown.current = { value, getSnapshot };
  function check(): void {
    try {
      if (Object.is(shown.current.value, shown.current.getSnapshot())) return;
    } catch {
      // The render will throw it again, unless the same change removes the component.
    }
    component.tree.invalidate(component);
  }
  const { host } = component.tree;
  useEffect(() => subscribe(() => (host.enter ? host.enter(check) : check())), [subscribe]);
  // It may have changed since the render.
  useEffect(check, [subscribe, value]);
  return value;
}
