import type { Component } from "./node.ts";

/** How React's values become Pagewire's. It is set by `pagewire({ react: true })`. */
export const foreign: {
  react?: {
    componentOf(type: unknown): Component<never> | undefined;
    /** An element as a node, or an array with its elements as nodes. Anything else stays. */
    childOf(child: object): object;
  };
} = {};

const ADVICE =
  "To run it on the server, use pagewire({ react: true }). To run it in the browser, export it from a *.client.tsx file.";

export function isOfReact(value: unknown): boolean {
  return String(
    (value as { $$typeof?: symbol } | undefined)?.$$typeof?.description ?? (value as symbol)?.description,
  ).startsWith("react.");
}

export function reactNameOf(type: unknown): string | undefined {
  const { displayName, name, render, type: inner } = Object(type);
  return displayName || name || ((render ?? inner) && reactNameOf(render ?? inner)) || undefined;
}

export function needsReact(subject: string): TypeError {
  return new TypeError(`${subject} is a React component. ${ADVICE}`);
}

/** What calling one of React's components throws, with no React to call it. */
export function isReactsComplaint(type: object, thrown: unknown): boolean {
  if (foreign.react || !(thrown instanceof TypeError)) return false;
  return (
    /of null \(reading 'use[A-Za-z]*'\)/.test(thrown.message) ||
    !!(type as { prototype?: { isReactComponent?: object } }).prototype?.isReactComponent
  );
}
