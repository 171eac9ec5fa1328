import { detached } from "../../foundation/async-context.ts";
import type { View } from "../view/view.ts";
import { Staleness } from "./staleness.ts";

const FIRST_WAIT_MS = 500;
const MAX_WAIT_MS = 10_000;

/** With jitter, since all the tabs of a site fail together. */
export function backOff(failures: number): number {
  return Math.min(FIRST_WAIT_MS * 2 ** failures, MAX_WAIT_MS) * (0.5 + Math.random() / 2);
}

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
    this.view.feature(Staleness).set(this, true, detail);
    if (this.timer) return;
    this.timer = setTimeout(detached, backOff(this.failures++), () => {
      this.timer = undefined;
      this.attempt();
    }).unref();
  }

  end(): void {
    clearTimeout(this.timer);
    this.view.feature(Staleness).set(this, false);
  }
}
