import type { View } from "../view/view.ts";

/** Tells the user while anything that a page shows is failing to load. */
export class Staleness {
  private readonly view: View;
  private readonly causes = new Set<object>();

  constructor(view: View) {
    this.view = view;
  }

  /** `detail` is the stack, in development. */
  set(cause: object, isStale: boolean, detail?: string): void {
    const { causes } = this;
    const wasStale = causes.size > 0;
    if (isStale) causes.add(cause);
    else causes.delete(cause);
    if (wasStale !== causes.size > 0) this.view.call("problem", "stale", !wasStale, detail);
  }
}
