import { type Redraw, STALE_HANDLERS } from "../../../../runtime/protocol.ts";
import type { NamedHole } from "../../../dom/holes.ts";

/** A listener as the server's tables name it. */
export function listenerKey({ id, name }: NamedHole): string {
  return `${id}${name}`;
}

/** Whether what was made for an old listener, when the page showed `seen` patches, may go to a new one. */
export type IsSame = (old: string, next: NamedHole, seen: number) => boolean;

/** The digest that an old listener had last, and the patch since which it had it. */
export function lastDigest(
  { before, after, rowsSince }: Redraw,
  old: string,
  next: NamedHole,
): [digest: number | undefined, since: number] {
  return before[old] ?? (after[listenerKey(next)] === undefined ? [undefined, rowsSince] : [0, 0]);
}

/** `gap` is what the checkpoint lacked of the page. */
export function compareHandlers(redraw: Redraw, gap: number): IsSame {
  const { after, otherAccount, otherSession } = redraw;
  return (old, next, seen) => {
    const digest = after[listenerKey(next)];
    const [was, since] = lastDigest(redraw, old, next);
    if (otherAccount || gap === STALE_HANDLERS || seen < since) return false;
    // Typing that changes nothing but the view does no harm under any session.
    if (otherSession && !(next.name === "@input" && digest === 0)) return false;
    return digest === was;
  };
}

/** What a rebuild has found. */
export type Rebuilt = [
  redraw: Redraw,
  compare: (gap: number) => IsSame,
  listenerOf: (field: Element) => NamedHole | undefined,
];

declare global {
  interface DocumentEventMap {
    "pagewire:rebuilt": CustomEvent<Rebuilt>;
  }
}
