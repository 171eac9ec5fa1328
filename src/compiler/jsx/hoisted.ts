import { RUNTIME } from "./pieces.ts";

/** A function that was written as a prop, and has been moved to the top of its module. */
export interface Hoisted {
  /** The name of the function that makes it. */
  readonly create: string;
  /** The expression for its code. */
  readonly code: string;
  /** What it captures, and after that what those were computed from. */
  readonly variables: string[];
  readonly captures: number;
}

export function bareClosure({ code, variables }: Hoisted): string {
  return `[${[code, ...variables].join(", ")}]`;
}

export function markedFunction(hoisted: Hoisted): string {
  const { create, variables, captures } = hoisted;
  return `${RUNTIME}._marked(${create}(${variables.slice(0, captures).join(", ")}), ${bareClosure(hoisted)})`;
}
