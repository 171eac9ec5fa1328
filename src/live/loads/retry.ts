import { Run } from "../view/run.ts";
import type { View } from "../view/view.ts";

const FIRST_WAIT_MS = 500;
const MAX_WAIT_MS = 10_000;

/** Tries a failing `load` again, less and less often, while the page says that it is out of date. */
export class Retry {
  private readonly view: View;
  private readonly attempt: () => unknown;
  private timer: NodeJS.Timeout | undefined;
  private failures = 0;

  constructor(view: View, attempt: () => unknown) {
    this.view = view;
    this.attempt = attempt;
  }

  /** `detail` is the stack, in development. */
  failed(detail: string | undefined): void {
    if (!this.failures) this.view.call("problem", "stale", true, detail);
    if (this.timer) return;
    // With jitter, since all the tabs of a site fail together.
    const wait = Math.min(FIRST_WAIT_MS * 2 ** this.failures++, MAX_WAIT_MS) * (0.5 + Math.random() / 2);
    this.timer = setTimeout(Run.outside, wait, () => {
      this.timer = undefined;
      this.attempt();
    }).unref();
  }

  end(): void {
    clearTimeout(this.timer);
    this.view.call("problem", "stale", false);
  }
}
