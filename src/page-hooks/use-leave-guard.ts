import { useEffect } from "../../runtime/hooks/use-effect.ts";
import { useChunk } from "../live/view/chunks.ts";
import { currentView } from "../live/view/current-view.ts";
import type { ViewFeature } from "../live/view/features.ts";
import type { View } from "../live/view/view.ts";

/** The guards of one view that are on. The browser asks with the message of the newest. */
class Guards implements ViewFeature {
  readonly active = new Set<{ message: string }>();
  private readonly view: View;
  private told: string | null = null;

  constructor(view: View) {
    this.view = view;
  }

  rendered(): void {
    const message = [...this.active].at(-1)?.message ?? null;
    if (message !== this.told) this.view.call("leave-guard", message);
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
  const { active } = currentView("useLeaveGuard").feature(Guards);
  useChunk("leave-guard");
  useEffect(() => {
    const guard = { message: String(message) };
    if (when) active.add(guard);
    return () => void active.delete(guard);
  }, [!!when, message]);
}
