import { NO_SESSION, type SessionState } from "../../session/session.ts";
import { adoptSession } from "./session-sync.ts";
import type { View } from "../view/view.ts";
import { seatOf } from "../view/lifecycle.ts";

type Watcher = (state: SessionState) => void;

/** The views of a hub by session, so that a change in one tab reaches the user's others. */
export class Sessions {
  /** Passes a changed session on to other processes. */
  onChanged: ((id: string, state: SessionState) => void) | undefined;
  onEnded: ((id: string) => void) | undefined;
  private readonly views = new Map<string, View[]>();
  private readonly watchers = new Map<string, Set<Watcher>>();

  /** For what holds a session and is no view. Returns the function that ends it. */
  watch(id: string, watcher: Watcher): () => void {
    if (!id) return () => undefined;
    const watchers = this.watchers.get(id) ?? new Set();
    this.watchers.set(id, watchers.add(watcher));
    return () => void (watchers.delete(watcher) && !watchers.size && this.watchers.delete(id));
  }

  /** Lists a view under its current session. */
  index(view: View): void {
    const lifecycle = seatOf(view);
    const id = lifecycle.stage === "ended" ? "" : view.session.stored.id;
    if (id === lifecycle.sessionId) return;
    const others = this.views.get(lifecycle.sessionId)?.filter((other) => other !== view);
    if (others?.length) this.views.set(lifecycle.sessionId, others);
    else this.views.delete(lifecycle.sessionId);
    lifecycle.sessionId = id;
    if (id) this.views.set(id, (this.views.get(id) ?? []).concat(view));
  }

  /** A session has changed here, in a request or in `source`. Its other views follow, in every process. */
  changed(id: string, state: SessionState, source?: View): void {
    if (!id) return;
    // A view may be held with a copy of the old cookie, so a session with another id reaches a tab by its cookie alone.
    const passed = state.id === id ? state : NO_SESSION;
    this.update(id, passed, source);
    this.onChanged?.(id, passed);
  }

  /** Middleware has ended a session. Its other views will come to that themselves, but what is no view has to be told. */
  ended(id: string): void {
    this.tellWatchers(id, NO_SESSION);
    this.onEnded?.(id);
  }

  tellWatchers(id: string, state: SessionState): void {
    for (const watcher of this.watchers.get(id) ?? []) watcher(state);
  }

  /** Gives the views of this process a session's new state. */
  update(id: string, state: SessionState, except?: View): void {
    this.tellWatchers(id, state);
    for (const view of this.views.get(id) ?? []) {
      if (view === except) continue;
      // Nobody has claimed it, and perhaps nobody will. If a socket comes, it is rebuilt with the cookie of that time.
      if (view.stage === "unclaimed") view.hub.end(view);
      else adoptSession(view, state);
    }
  }
}
