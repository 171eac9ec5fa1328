import type { Child, Component, Props } from "./node.ts";

const SAME_PROPS = Symbol("sameProps");

type Memoized = Component<never> & { [SAME_PROPS]?: (previous: Props, next: Props) => boolean };

/**
 * A component that does not render with its parent while its props stay the same.
 *
 * @example
 * const Row = memo(function Row({ label }: { label: string }) {
 *   return <li>{label}</li>;
 * });
 */
export function memo<P extends object>(
  component: Component<P>,
  sameProps: (previous: P, next: P) => boolean = shallowEqual,
): Component<P> {
  const memoized = (props: P): Child => component(props);
  Object.defineProperty(memoized, "name", { value: component.name });
  return Object.assign(memoized, { [SAME_PROPS]: sameProps, toString: () => String(component) });
}

export function canSkip(component: Memoized, previous: Props, next: Props): boolean {
  return previous === next || component[SAME_PROPS]?.(previous, next) === true;
}

export function shallowEqual(previous: object, next: object): boolean {
  for (const name in previous) if (!(name in next)) return false;
  for (const name in next) if (!Object.is((previous as Props)[name], (next as Props)[name])) return false;
  return true;
}
