import type { Hole } from "../dom/holes.ts";

/** An event or a message, from when it is made until the server has finished with it. */
export interface Outgoing {
  frame: unknown[];
  /** Set once it has been sent. */
  number?: number;
  /** Waiting out a debounce or a throttle. */
  delayed?: boolean;
  /** Its handler has started and not ended. */
  running?: boolean;
  hole?: Hole;
  type?: string;
  /** The fields whose edits it carries. The server's values for them are out of date until it is done. */
  fields?: Element[];
  /** The server learns of an edit from it. Other events protect their fields only until they start. */
  edits?: boolean;
  /** It has taken longer than `slowEventMs`. */
  slow?: boolean;
  /** For a submit or Enter: the field that was typed in, and its text then. */
  typedIn?: HTMLInputElement;
  text?: string;
  slowTimer?: ReturnType<typeof setTimeout>;
}

export const outbox = new Set<Outgoing>();

export function isWaiting(test: (outgoing: Outgoing) => unknown): boolean {
  return [...outbox].some(test);
}

export function isNavigation({ type, hole }: Outgoing): boolean {
  return type === "navigate" && !hole;
}
