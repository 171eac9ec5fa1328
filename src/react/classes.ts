import { shallowEqual } from "../../runtime/elements/memo.ts";
import { type Child, type Props, VNode } from "../../runtime/elements/node.ts";
import { currentComponent } from "../../runtime/hooks/call-component.ts";
import type { Context } from "../../runtime/hooks/context.ts";
import { ErrorBoundary } from "../../runtime/hooks/error-boundary.ts";
import { useEffect } from "../../runtime/hooks/use-effect.ts";
import { useMemo } from "../../runtime/hooks/use-memo.ts";
import { use } from "../../runtime/suspense/use.ts";

interface Instance {
  props: Props;
  state: Props | null;
  context: unknown;
  updater: object;
  isPureReactComponent?: boolean;
  render(): Child;
  setState(state: unknown, done: () => void): void;
  shouldComponentUpdate?(props: Props, state: unknown): boolean;
  componentDidMount?(): void;
  componentDidUpdate?(props: Props, state: unknown): void;
  componentWillUnmount?(): void;
  componentDidCatch?(error: unknown, info: object): void;
}

export interface ReactClass {
  new (props: Props, context: unknown): Instance;
  defaultProps?: Props;
  contextType?: unknown;
  getDerivedStateFromProps?(props: Props, state: unknown): Props | null;
  getDerivedStateFromError?(error: unknown): Props | null;
}

interface Running {
  readonly instance: Instance;
  nextState: Props | null;
  callbacks: (() => void)[];
  isForced: boolean;
  isMounted?: boolean;
  caught?: Error;
  output?: Child;
}

function start(Class: ReactClass, props: Props, context: unknown): Running {
  const component = currentComponent("A class component");
  const instance = Object.assign(new Class(props, context), { props, context });
  const running: Running = { instance, nextState: instance.state ?? null, callbacks: [], isForced: true };
  function renderAgain(callback?: () => void): void {
    if (callback) running.callbacks.push(callback);
    component.tree.invalidate(component);
  }
  instance.updater = {
    enqueueSetState(_: unknown, change: unknown, callback?: () => void) {
      const { nextState } = running;
      running.nextState = {
        ...nextState,
        ...(typeof change === "function" ? change(nextState, instance.props) : change),
      };
      renderAgain(callback);
    },
    enqueueForceUpdate(_: unknown, callback?: () => void) {
      running.isForced = true;
      renderAgain(callback);
    },
  };
  return running;
}

function wantsUpdate(instance: Instance, props: Props, state: Props | null): boolean {
  if (instance.shouldComponentUpdate) return instance.shouldComponentUpdate(props, state);
  return (
    !instance.isPureReactComponent ||
    !shallowEqual(instance.props, props) ||
    !shallowEqual(instance.state ?? {}, state ?? {})
  );
}

/** Runs a class component. Its state is in no checkpoint. */
export function useInstance(Class: ReactClass, given: Props, contextOf: (context: unknown) => Context<unknown>): Child {
  const props = { ...given };
  for (const [name, value] of Object.entries(Class.defaultProps ?? {}))
    if (props[name] === undefined) props[name] = value;
  const context = Class.contextType ? use(contextOf(Class.contextType)) : {};
  const running = useMemo(() => start(Class, props, context), []);
  const { instance } = running;
  const before = { props: instance.props, state: instance.state };
  const derived = Class.getDerivedStateFromProps?.(props, running.nextState);
  const state = derived ? { ...running.nextState, ...derived } : running.nextState;
  const renders =
    running.isForced || (!!Class.contextType && context !== instance.context) || wantsUpdate(instance, props, state);
  Object.assign(instance, { props, state, context });
  Object.assign(running, { nextState: state, isForced: false });
  if (renders) running.output = instance.render();
  useEffect(() => {
    if (!running.isMounted) instance.componentDidMount?.();
    else if (renders) instance.componentDidUpdate?.(before.props, before.state);
    running.isMounted = true;
    for (const callback of running.callbacks.splice(0)) callback();
  });
  useEffect(() => () => instance.componentWillUnmount?.(), []);
  if (!Class.getDerivedStateFromError) return running.output;
  function fallback(error: Error, retry: () => void): Child {
    // The same error from what it shows for an error is the next boundary's.
    if (running.caught?.message === error.message) return new VNode(Rethrow, { error }, undefined);
    running.caught = error;
    instance.componentDidCatch?.(error, {});
    instance.setState(Class.getDerivedStateFromError?.(error), () => {
      running.caught = undefined;
    });
    retry();
    return null;
  }
  return new VNode(ErrorBoundary, { fallback, children: running.output }, undefined);
}

function Rethrow({ error }: { error: Error }): never {
  throw error;
}
