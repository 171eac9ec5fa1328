import { Cancelled, ControlFlow } from "../../../runtime/control-flow.ts";
import { detached } from "../../foundation/async-context.ts";
import { type Scope, type Work, within } from "../../routing/work/work.ts";
import type { View } from "../view/view.ts";
import { Account } from "./account.ts";

/** Takes a view through `around` afresh, once the session values that its scope was made from have changed. */
export class ScopeRenewal {
  private readonly view: View;
  /** Each gets one try. If `around` throws, the view runs in no scope until its next work. */
  private readonly tried = new WeakSet<Scope>();
  private waiting: Promise<void> | undefined;

  constructor(view: View) {
    this.view = view;
  }

  /** Gives a promise only while `around` waits before `next()`. No event starts meanwhile. */
  replace(outdated: Scope): Promise<void> | undefined {
    if (this.waiting || this.tried.has(outdated)) return this.waiting;
    // An effect of the last user's page could write their draft to the next user's tenant.
    if (this.view.peekFeature(Account)?.awaitsPage) return undefined;
    this.tried.add(outdated);
    let isOver = false;
    let resume: (() => void) | undefined;
    void this.perform(outdated.work, () => {
      if (!isOver) resume?.();
      isOver = true;
    });
    if (isOver) return undefined;
    const release = this.view.inbox.pause();
    this.waiting = new Promise((resolve) => {
      resume = () => {
        this.waiting = undefined;
        release();
        resolve();
      };
    });
    return this.waiting;
  }

  private async perform(cause: Work, goOn: () => void): Promise<void> {
    const { view } = this;
    const { route, url } = view.page;
    const work = view.workOf("navigation", route, cause);
    try {
      await detached(() => view.perform(work, goOn));
    } catch (error) {
      // The load that follows a change of the session meets the same redirect or refusal, and answers it.
      if (!(error instanceof ControlFlow || error instanceof Cancelled))
        detached(() => within(work, () => view.site.report(error, { phase: "request", url })));
      goOn();
    }
  }
}
