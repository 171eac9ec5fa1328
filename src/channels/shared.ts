import { asHandle } from "../../runtime/elements/closure.ts";
import { useMemo } from "../../runtime/hooks/use-memo.ts";
import { detached } from "../foundation/async-context.ts";
import { reportError } from "./bus.ts";
import { checkName, keepingAlive, type Unsubscribe } from "./channel.ts";
import { LocalCopy } from "./local-copy.ts";
import { useWatcher } from "./use-watcher.ts";

/**
 * Replaces the value, or computes the next from the current one. The function must be pure, as it runs again if another
 * server got in first. Resolves to the new value. A failure is logged and rejects; leaving the promise unawaited is safe.
 */
export type UpdateShared<Value> = (next: Value | ((current: Value) => Value)) => Promise<Value>;

export interface Shared<Value> {
  readonly name: string;
  /** The value as the back end has it, or while that is down, the last one known. */
  get(): Promise<Value>;
  update: UpdateShared<Value>;
  /** For work outside views. In a component, use `useShared`. */
  subscribe(listener: (value: Value) => unknown): Unsubscribe;
}

class SharedValue<Value> implements Shared<Value> {
  readonly name: string;
  private readonly initial: Value;

  constructor(name: string, initial: Value) {
    checkName(name, "A shared value's name");
    this.name = name;
    this.initial = initial;
    LocalCopy.declare(name, this);
  }

  valueIn(copy: LocalCopy): Value {
    return copy.version ? (copy.value as Value) : this.initial;
  }

  readonly get = async (): Promise<Value> => {
    const copy = LocalCopy.named(this.name);
    await copy.read().catch((error) => {
      if (!copy.version) throw error;
    });
    return this.valueIn(copy);
  };

  readonly update: UpdateShared<Value> = (next) => {
    const change = typeof next === "function" ? (next as (current: unknown) => unknown) : () => next;
    return LocalCopy.named(this.name).update(change, this.initial) as Promise<Value>;
  };

  readonly subscribe = (listener: (value: Value) => unknown): Unsubscribe => {
    const copy = LocalCopy.named(this.name);
    const tell = async (): Promise<unknown> => listener(this.valueIn(copy));
    // Not in the context of whoever has made the update.
    const watcher = (): void => detached(() => void tell().catch(reportError));
    copy.watchers.add(watcher);
    return keepingAlive(copy.loaded, () => copy.watchers.delete(watcher));
  };
}

/**
 * One value for all views, workers and servers. It is `initial` until someone updates it.
 *
 * @example
 * const votes = shared("votes", 0);
 * await votes.update((count) => count + 1);
 */
export function shared<Value>(name: string, initial: Value): Shared<Value> {
  return new SharedValue(name, initial);
}

/**
 * A shared value and its `update`. The component renders again whenever anyone changes it.
 *
 * @example
 * const [count, update] = useShared(votes);
 * return <button onClick={() => update((count) => count + 1)}>{count}</button>;
 */
export function useShared<Value>(source: Shared<Value>): [value: Value, update: UpdateShared<Value>] {
  if (!(source instanceof SharedValue)) throw new TypeError("useShared() takes what shared(name, initial) returns.");
  const copy = useMemo(() => LocalCopy.named(source.name), [source.name]);
  useWatcher(copy, (watcher) => {
    copy.watchers.add(watcher);
    return () => copy.watchers.delete(watcher);
  });
  return [source.valueIn(copy), asHandle(source.update)];
}
