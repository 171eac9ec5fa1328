import { useEffect } from "../../runtime/hooks/use-effect.ts";
import { useChunk } from "../live/assets/chunks.ts";
import { Navigation } from "../live/navigation/navigation-state.ts";
import type { ViewFeature } from "../live/view/feature.ts";
import type { View } from "../live/view/view.ts";
import { currentView } from "../live/view/view.ts";

/** The guards of one view. The browser asks with the message of the newest that is on. */
class Guards implements ViewFeature {
  readonly all = new Set<{ message: string | false }>();
  private readonly view: View;
  /** False while all are off, and null while there are none. */
  private told: string | false | null = null;
  /** The patch from which on the browser knows that one is on. */
  private onSince = 0;

  constructor(view: View) {
    this.view = view;
    view.feature(Navigation).hasToAsk = (seen) => typeof this.told === "string" && seen < this.onSince;
  }

  rendered(): void {
    const newest = [...this.all].findLast(({ message }) => message !== false);
    const message = newest?.message ?? (this.all.size ? false : null);
    if (message === this.told) return;
    if (typeof this.told !== "string") this.onSince = this.view.outbox.sent + 1;
    this.view.call("leave-guard", message);
    this.told = message;
  }
}

/**
 * While `when` holds, the browser asks before a link, Back, a reload or the closing of the tab. It shows its own words for the
 * last two. A redirect or `view.navigate` does not ask.
 *
 * @example
 * useLeaveGuard(text !== saved, "Leave without saving?");
 */
export function useLeaveGuard(when: boolean, message = ""): void {
  const { all } = currentView("useLeaveGuard").feature(Guards);
  useChunk("leave-guard");
  useEffect(() => {
    const guard = { message: !!when && String(message) };
    all.add(guard);
    return () => void all.delete(guard);
  }, [!!when, message]);
}
