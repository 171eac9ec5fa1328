import { isDeepStrictEqual } from "node:util";
import type { Session } from "../../session/session.ts";

export type SessionMatch = Record<string, unknown>;

/** What has passed guards and stays open: a view, or an endpoint's socket or event stream. */
export interface Guarded {
  readonly session: Session;
  /** Those with the same `group` take turns. */
  revalidate(group: unknown): void;
}

/** A moment in a hub's series of revalidations. It leads only to later ones, so those that nobody waits on are freed. */
export interface RevalidationMark {
  next?: [match: SessionMatch, mark: RevalidationMark];
}

function fits(view: Guarded, match: SessionMatch): boolean {
  return Object.entries(match).every(([key, value]) => isDeepStrictEqual(view.session.get(key), value));
}

interface Guarding {
  readonly views: ReadonlyMap<string, Guarded>;
  readonly streams: ReadonlySet<Guarded>;
  revalidationMark: RevalidationMark;
}

export function revalidateMatching(hub: Guarding, match: SessionMatch): void {
  const mark: RevalidationMark = {};
  hub.revalidationMark.next = [match, mark];
  hub.revalidationMark = mark;
  for (const view of [...hub.views.values(), ...hub.streams]) if (fits(view, match)) view.revalidate(match);
}

/** For a view that has just joined its hub: what came after `mark`, while it was loading, has missed it. */
export function revalidateIfMissed(view: Guarded, mark: RevalidationMark): void {
  let { next } = mark;
  while (next && !fits(view, next[0])) next = next[1].next;
  if (next) view.revalidate(next[0]);
}
