import { isSameSession, type Session, type SessionState } from "../../session/session.ts";
import type { View } from "../view/view.ts";
import { commitSession } from "./session-sync.ts";

/** A view's session as one run of the pipeline sees it, which notices changes that are not that run's own. */
export class WatchedSession implements Session {
  private readonly view: View;
  private readonly quiet: boolean;
  private expected: SessionState;
  private foreign = false;
  private over = false;

  constructor(view: View, quiet: boolean) {
    this.view = view;
    this.quiet = quiet;
    // A handler may have changed it just before it navigated; the page that is now loaded takes that into account.
    commitSession(view, { byPipeline: true });
    this.expected = view.session.state;
  }

  get<Value>(key: string): Value | undefined {
    return this.view.session.get(key);
  }

  set(key: string, value: unknown): void {
    this.write(() => this.view.session.set(key, value));
  }

  delete(key: string): void {
    this.write(() => this.view.session.delete(key));
  }

  clear(): void {
    this.write(() => this.view.session.clear());
  }

  /** Ends the run. Later changes through this object, as by a function in `locals`, count as a handler's. */
  overtaken(): boolean {
    this.over = true;
    return this.foreign || !isSameSession(this.expected, this.view.session.state);
  }

  private write(change: () => void): void {
    this.foreign ||= !isSameSession(this.expected, this.view.session.state);
    change();
    if (!this.over) commitSession(this.view, { quiet: this.quiet, byPipeline: true });
    this.expected = this.view.session.state;
  }
}
