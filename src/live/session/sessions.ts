import { NO_SESSION, type SessionState } from "../../session/session.ts";

type Watcher = (state: SessionState) => void;

/** A view, as far as its session goes. */
export interface Member {
  /** The id of the session under which it is listed. */
  listedAs: string;
  /** Another tab has changed the session. */
  follow(state: SessionState): void;
}

const byHub = new WeakMap<object, Sessions>();

/** The views of a hub by session, so that a change in one tab reaches the user's others. */
export class Sessions {
  /** Passes a changed session on to other processes. */
  onChanged: ((id: string, state: SessionState) => void) | undefined;
  onEnded: ((id: string) => void) | undefined;
  private readonly members = new Map<string, Member[]>();
  private readonly watchers = new Map<string, Set<Watcher>>();

  static of(hub: object): Sessions {
    const sessions = byHub.get(hub) ?? new Sessions();
    byHub.set(hub, sessions);
    return sessions;
  }

  /** For what holds a session and is no view. Returns the function that ends it. */
  watch(id: string, watcher: Watcher): () => void {
    if (!id) return () => undefined;
    const watchers = this.watchers.get(id) ?? new Set();
    this.watchers.set(id, watchers.add(watcher));
    return () => void (watchers.delete(watcher) && !watchers.size && this.watchers.delete(id));
  }

  /** Lists a view under a session, or with "" under none. */
  list(member: Member, id: string): void {
    if (id === member.listedAs) return;
    const others = this.members.get(member.listedAs)?.filter((other) => other !== member);
    if (others?.length) this.members.set(member.listedAs, others);
    else this.members.delete(member.listedAs);
    member.listedAs = id;
    if (id) this.members.set(id, (this.members.get(id) ?? []).concat(member));
  }

  /** A session has changed here, in a request or in `source`. Its other views follow, in every process. */
  changed(id: string, state: SessionState, source?: Member): void {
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
  update(id: string, state: SessionState, except?: Member): void {
    this.tellWatchers(id, state);
    for (const member of this.members.get(id) ?? []) if (member !== except) member.follow(state);
  }
}
