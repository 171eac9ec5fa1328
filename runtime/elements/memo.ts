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

export function hasOwnComparison(component: Memoized): boolean {
  return component[SAME_PROPS] !== undefined;
}

/** Has a component of Pagewire's own render with its parent, also under `memo: true`. */
export function alwaysRendering<Own extends object>(component: Own): Own {
  return Object.assign(component, { [SAME_PROPS]: () => false });
}

export function canSkip(component: Memoized, previous: Props, next: Props): boolean {
  return previous === next || component[SAME_PROPS]?.(previous, next) === true;
}

export function shallowEqual(previous: object, next: object): boolean {
  for (const name in previous) if (!(name in next)) return false;
  for (const name in next) if (!Object.is((previous as Props)[name], (next as Props)[name])) return false;
  return true;
}
