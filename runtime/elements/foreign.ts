import type { Component } from "./node.ts";

/** How React's components become Pagewire's. It is set by `pagewire({ react: true })`. */
export const foreign: {
  react?: { componentOf(type: unknown): Component<never> | undefined };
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

/** The error for an object that a component has rendered, and that is no child. */
export function invalidChild(child: object, owner: string): TypeError {
  if (isOfReact(child)) return needsReact(owner);
  if (child instanceof Promise)
    return new TypeError("A promise (components cannot be async: read it with use()) is not a valid child.");
  const object = child instanceof Date ? "A Date" : `An object with the keys {${Object.keys(child).join(", ")}}`;
  return new TypeError(
    `${typeof child === "function" ? `The function ${child.name}`.trim() : object} is not a valid child.`,
  );
}

/** What a component has thrown, or a clearer error if it is one of React's, with no React to call it. */
export function explain(thrown: unknown, type: Component<never>, name: () => string): unknown {
  if (foreign.react || !(thrown instanceof TypeError)) return thrown;
  const isReacts = /of null \(reading 'use[A-Za-z]*'\)/.test(thrown.message) || type.prototype?.isReactComponent;
  return isReacts ? needsReact(name()) : thrown;
}
