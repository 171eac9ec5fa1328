import { isDeepStrictEqual } from "node:util";
import type { Hub } from "./hub.ts";

export type SessionMatch = Record<string, unknown>;

/** The running apps, each with a way to reach its other processes. */
export const runningHubs = new Map<Hub, (match: SessionMatch) => void>();

export function revalidateMatching(hub: Hub, match: SessionMatch): void {
  const wanted = Object.entries(match);
  for (const view of hub.views.values()) {
    if (wanted.every(([key, value]) => isDeepStrictEqual(view.session.get(key), value))) view.revalidate();
  }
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
