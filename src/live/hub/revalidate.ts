import { isDeepStrictEqual } from "node:util";
import type { Session } from "../../session/session.ts";
import type { Hub } from "./hub.ts";

export type SessionMatch = Record<string, unknown>;

/** What has passed guards and stays open: a view, or an endpoint's socket or event stream. */
export interface Guarded {
  readonly session: Session;
  revalidate(): void;
}

/** The running apps, each with a way to reach its other processes. */
export const runningHubs = new Map<Hub, (match: SessionMatch) => void>();

/** A moment in a hub's series of revalidations. It leads only to later ones, so those that nobody waits on are freed. */
export interface RevalidationMark {
  next?: [match: SessionMatch, mark: RevalidationMark];
}

function fits(view: Guarded, match: SessionMatch): boolean {
  return Object.entries(match).every(([key, value]) => isDeepStrictEqual(view.session.get(key), value));
}

export function revalidateMatching(hub: Hub, match: SessionMatch): void {
  const mark: RevalidationMark = {};
  hub.revalidationMark.next = [match, mark];
  hub.revalidationMark = mark;
  for (const view of [...hub.views.values(), ...hub.streams]) if (fits(view, match)) view.revalidate();
}

/** For a view that has just joined its hub: what came after `mark`, while it was loading, has missed it. */
export function revalidateIfMissed(view: Guarded, mark: RevalidationMark): void {
  let { next } = mark;
  while (next && !fits(view, next[0])) next = next[1].next;
  if (next) view.revalidate();
}

/**
 * Makes every view whose session has these values run its middleware and `load` again, on every server. Call it when a
 * user is banned or their role changes. `{}` matches all views.
 *
 * @example
 * await db.ban(id);
 * revalidateViews({ userId: id });
 */
export function revalidateViews(match: SessionMatch): void {
  for (const [hub, tellOthers] of runningHubs) {
    revalidateMatching(hub, match);
    tellOthers(match);
  }
}
