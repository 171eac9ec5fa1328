import type { Hook, SavingHook } from "../../../runtime/tree/hook-types.ts";
import { COMPONENT, FOLD, walk } from "../../../runtime/tree/nodes.ts";
import { detached } from "../../foundation/async-context.ts";
import type { ViewFeature } from "../view/feature.ts";
import { signalHandlers } from "../view/message-handlers.ts";
import { saveCheckpoint } from "../view/update-cycle.ts";
import type { View } from "../view/view.ts";

/** The longest delay that a timer takes. */
const MAX_DELAY_MS = 2 ** 31 - 1;

/**
 * Lets a hidden tab give up its view. The server only offers that, after a last checkpoint. The browser decides, and closes the
 * socket, since it alone knows whether an event is on its way.
 */
class Sleep implements ViewFeature {
  private readonly view: View;
  private timer: NodeJS.Timeout | undefined;

  constructor(view: View) {
    this.view = view;
  }

  setHidden(isHidden: boolean): void {
    const { sleepAfterMs } = this.view.site.config;
    if (!isHidden || !sleepAfterMs) this.dispose();
    else this.timer ??= detached(() => setInterval(() => this.offer(), Math.min(sleepAfterMs, MAX_DELAY_MS)).unref());
  }

  private offer(): void {
    const { view } = this;
    if (!view.isOpen || isInUse(view)) return;
    saveCheckpoint(view, true);
    // The checkpoint may be half its lifetime old already, and must not expire while the tab sleeps.
    const wakeAfterMs = Math.min(view.site.settings.checkpointMaxAgeMs / 4, MAX_DELAY_MS);
    if (view.checkpoint.isComplete) view.call("sleep", wakeAfterMs);
  }

  dispose(): void {
    clearInterval(this.timer);
    this.timer = undefined;
  }
}

function isInUse({ inbox, features, tree }: View): boolean {
  let found = inbox.running > 0 || !inbox.isEmpty || !!tree.waits?.size || features.some((each) => each.keepsAwake);
  walk(tree.root, (node) => {
    if (node.kind === COMPONENT) found ||= node.hooks?.some(wouldBeMissed) === true;
    return !found && node.kind !== FOLD;
  });
  return found;
}

function wouldBeMissed(hook: Hook | SavingHook): boolean {
  if (hook.keepsAwake !== undefined || !("label" in hook)) return hook.keepsAwake === true;
  if (!hook.label) return !Object.is(hook.value, hook.start);
  return hook.project !== undefined && hook.project(hook.value) !== hook.value;
}

/** Has the browser fetch the chunk that tells when its tab is hidden. */
export function allowSleep(view: View): void {
  if (view.site.config.sleepAfterMs) view.call("sleep");
}

signalHandlers.set("hidden", (view, isHidden) => view.feature(Sleep).setHidden(isHidden === true));
