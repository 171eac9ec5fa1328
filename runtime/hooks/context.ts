import type { Child, Component } from "../elements/node.ts";
import { COMPONENT, type Mounted, type MountedComponent } from "../tree/nodes.ts";
import { addHook, currentComponent, type Hook, nextHook } from "./call-component.ts";

type Provider<Value> = Component<{ value: Value; children?: Child }>;

/** Provides a value to everything below it. `<Theme value>` and `<Theme.Provider value>` are the same. */
export interface Context<Value> extends Provider<Value> {
  readonly Provider: Provider<Value>;
}

interface ProviderHook extends Hook {
  value: unknown;
  readonly consumers: Set<MountedComponent>;
}

interface ConsumerHook extends Hook {
  context: unknown;
  provider: ProviderHook | undefined;
}

const defaults = new WeakMap<object, unknown>();

/**
 * Makes a value available to a whole subtree.
 *
 * @example
 * const Theme = createContext("light");
 * <Theme value="dark"><Toolbar /></Theme>;
 */
export function createContext<Value>(defaultValue: Value): Context<Value> {
  function Provider({ value, children }: { value: Value; children?: Child }): Child {
    const hook =
      nextHook<ProviderHook>("Provider") ?? addHook<ProviderHook>({ kind: "Provider", value, consumers: new Set() });
    if (!Object.is(hook.value, value)) {
      hook.value = value;
      for (const consumer of hook.consumers) consumer.tree.invalidate(consumer);
    }
    return children;
  }
  defaults.set(Provider, defaultValue);
  return Object.assign(Provider, { Provider });
}

/**
 * The value of the nearest provider above. The component renders again when it changes.
 *
 * @example
 * const theme = useContext(Theme);
 */
export function useContext<Value>(context: Context<Value>): Value {
  const hook =
    nextHook<ConsumerHook>("useContext") ??
    addHook<ConsumerHook>({ kind: "useContext", context: undefined, provider: undefined });
  if (hook.context !== context) subscribe(hook, context);
  return (hook.provider ? hook.provider.value : defaults.get(context)) as Value;
}

function subscribe(hook: ConsumerHook, context: unknown): void {
  const own = currentComponent("useContext");
  // A component of a tree that is rendered once, inside another, is brought up to date by rendering that again.
  const consumer = own.tree.renderedBy ?? own;
  let above: Mounted | undefined = own.parent;
  while (above && !(above.kind === COMPONENT && above.type === context)) above = above.parent;
  const provider = (above as MountedComponent | undefined)?.hooks?.[0] as ProviderHook | undefined;
  hook.dispose?.();
  hook.context = context;
  hook.provider = provider;
  provider?.consumers.add(consumer);
  if (consumer === own) hook.dispose = () => provider?.consumers.delete(consumer);
}
