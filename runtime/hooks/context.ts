import type { Child, Component } from "../elements/node.ts";
import type { Hook, Source } from "../tree/hook-types.ts";
import { type MountedComponent, ownerOf } from "../tree/nodes.ts";
import { addHook, currentComponent, currentReads, nextHook } from "./call-component.ts";

type Provider<Value> = Component<{ value: Value; children?: Child }>;

/** Provides a value to everything below it. `<Theme value>` and `<Theme.Provider value>` are the same. */
export interface Context<Value> extends Provider<Value> {
  readonly Provider: Provider<Value>;
  readonly Consumer: Component<{ children: (value: Value) => Child }>;
}

class ProviderHook implements Hook, Source {
  readonly kind = "Provider";
  readonly consumers = new Set<MountedComponent>();
  value: unknown;

  attach(consumer: MountedComponent): void {
    this.consumers.add(consumer);
  }

  detach(consumer: MountedComponent): void {
    this.consumers.delete(consumer);
  }
}

interface ConsumerHook extends Hook {
  context: unknown;
  provider: ProviderHook | undefined;
  /** For a component that uses only a part of the value. */
  skipping?: {
    /** Asked under `memo: true`: whether the component would show the same with this value. */
    accepts(value: unknown): boolean;
    /** The component has gone. */
    end(): void;
  };
}

function needsRender({ tree, hooks, dirty }: MountedComponent, provider: ProviderHook): boolean {
  if (!tree.skipper || dirty || !hooks) return true;
  let found: ConsumerHook | undefined;
  for (const hook of hooks as ConsumerHook[]) {
    if (hook.provider !== provider) continue;
    if (found) return true;
    found = hook;
  }
  return !found?.skipping?.accepts(provider.value);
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
    const hook = nextHook<ProviderHook>("Provider") ?? addHook(new ProviderHook());
    if (!Object.is(hook.value, value)) {
      hook.value = value;
      for (const consumer of hook.consumers) if (needsRender(consumer, hook)) consumer.tree.invalidate(consumer);
    }
    return children;
  }
  defaults.set(Provider, defaultValue);
  function Consumer({ children }: { children: (value: Value) => Child }): Child {
    return children(useContext(context));
  }
  const context = Object.assign(Provider, { Provider, Consumer });
  return context;
}

/**
 * The value of the nearest provider above. The component renders again when it changes.
 *
 * @example
 * const theme = useContext(Theme);
 */
export function useContext<Value>(context: Context<Value>): Value {
  return valueIn(consumerHook(context), context);
}

/** The same, with the hook's record. */
export function useContextHook<Value>(context: Context<Value>): [Value, Pick<ConsumerHook, "skipping">] {
  const hook = consumerHook(context);
  return [valueIn(hook, context), hook];
}

function valueIn<Value>({ provider }: ConsumerHook, context: Context<Value>): Value {
  return (provider ? provider.value : defaults.get(context)) as Value;
}

function consumerHook(context: unknown): ConsumerHook {
  const hook =
    nextHook<ConsumerHook>("useContext") ??
    addHook<ConsumerHook>({ kind: "useContext", context: undefined, provider: undefined });
  if (hook.context !== context) subscribe(hook, context);
  return hook;
}

function providerOf(context: unknown, component: MountedComponent): ProviderHook | undefined {
  let above = ownerOf(component.parent);
  while (above && above.type !== context) above = ownerOf(above.parent);
  const hook = above?.hooks?.[0];
  return hook instanceof ProviderHook ? hook : undefined;
}

/** The same as `useContext`, with no hook. */
export function readContext<Value>(context: Context<Value>): Value {
  if (!defaults.has(context)) throw new TypeError(`use() takes a promise or a context, not ${typeof context}.`);
  const provider = providerOf(context, currentComponent("use"));
  if (provider) currentReads().sources.push(provider);
  return (provider ? provider.value : defaults.get(context)) as Value;
}

function subscribe(hook: ConsumerHook, context: unknown): void {
  const own = currentComponent("useContext");
  // A component of a tree that is rendered once, inside another, is brought up to date by rendering that again.
  const consumer = own.tree.renderedBy ?? own;
  const provider = providerOf(context, own);
  hook.dispose?.();
  hook.context = context;
  hook.provider = provider;
  provider?.consumers.add(consumer);
  if (consumer === own)
    hook.dispose = () => {
      provider?.consumers.delete(consumer);
      hook.skipping?.end();
    };
}
