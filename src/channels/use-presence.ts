import { createHash } from "node:crypto";
import { isDeepStrictEqual } from "node:util";
import { useEffect } from "../../runtime/hooks/use-effect.ts";
import { useMemo, useRef } from "../../runtime/hooks/use-memo.ts";
import type { ViewFeature } from "../live/view/feature.ts";
import type { View } from "../live/view/view.ts";
import { currentView } from "../live/view/view.ts";
import { checkName } from "./channel.ts";
import { currentBus } from "./current-bus.ts";
import { currentTracker } from "./tracker.ts";
import { useWatcher } from "./use-watcher.ts";

const MAX_META_BYTES = 16 * 1024;

/**
 * This process's entries, by id and topic. A tab that returns from another server may find its earlier view still parked
 * here, so only the view that last showed an entry may remove it. `leaving` does so unless the tab comes back.
 */
const shown = new Map<string, { by: symbol; leaving?: NodeJS.Timeout }>();

/** The topics that one view is in. A tab keeps its id through a rebuild, so other pages see no leave and join. */
class Membership implements ViewFeature {
  private readonly view: View;
  /** Identifies the view without a reference to it, as an entry may outlast the view. */
  private readonly self = Symbol();
  private readonly topics = new Map<string, { users: number; meta: unknown }>();

  constructor(view: View) {
    this.view = view;
  }

  /** A hash, since the tab's own key is what lets it return to its view. Empty until the page is live. */
  get id(): string {
    const { tab } = this.view.lifecycle;
    return tab && createHash("sha256").update(tab).digest("base64").slice(0, 16);
  }

  get keepsAwake(): boolean {
    return this.topics.size > 0;
  }

  join(topic: string): () => void {
    const joined = this.topics.get(topic) ?? { users: 0, meta: undefined };
    this.topics.set(topic, joined);
    joined.users++;
    return () => {
      if (--joined.users) return;
      this.topics.delete(topic);
      // A view that ends in a drain or a hot reload is about to be rebuilt.
      const mayReturn = this.view.stage === "ended" && this.view.lifecycle.departure !== "left";
      this.leave(topic, mayReturn ? this.view.site.settings.presenceGraceMs : 0);
    };
  }

  show(topic: string, meta: unknown): void {
    const joined = this.topics.get(topic);
    if (joined) joined.meta = meta;
    const { id } = this;
    clearTimeout(shown.get(id + topic)?.leaving);
    shown.set(id + topic, { by: this.self });
    currentTracker().put(topic, id, meta);
  }

  private leave(topic: string, afterMs: number): void {
    const { id } = this;
    const entry = shown.get(id + topic);
    if (entry?.by !== this.self) return;
    const remove = (): void => {
      clearTimeout(entry.leaving);
      shown.delete(id + topic);
      currentTracker().remove(topic, id);
    };
    if (!afterMs) remove();
    else entry.leaving ??= setTimeout(remove, afterMs).unref();
  }

  disconnected(): void {
    for (const topic of this.topics.keys()) this.leave(topic, this.view.site.settings.presenceGraceMs);
  }

  connected(): void {
    for (const [topic, { meta }] of this.topics) this.show(topic, meta);
  }
}

function copyOf(meta: unknown): unknown {
  const payload = currentBus().pack(meta);
  if (payload.length > MAX_META_BYTES) {
    throw new RangeError(`A presence meta has ${payload.length} bytes, and at most ${MAX_META_BYTES} fit.`);
  }
  return currentBus().unpack(payload).data;
}

/**
 * Joins a topic for as long as the component is there, and gives the meta of every tab in it, this one included, in the
 * order in which they joined.
 *
 * @example
 * const people = usePresence(`room:${room}`, { name: user.name });
 */
export function usePresence<Meta>(topic: string, meta: Meta): Meta[] {
  checkName(topic, "A presence topic");
  const membership = currentView("usePresence").feature(Membership);
  const { table } = currentTracker();
  // A meta is usually written in place, and so is a new object in every render.
  const own = useRef<{ meta: unknown }>();
  if (!own.current || !isDeepStrictEqual(own.current.meta, meta)) {
    const copy = copyOf(meta);
    // An object with no prototype never equals its copy, and each new meta causes another render.
    if (!own.current || !isDeepStrictEqual(own.current.meta, copy)) own.current = { meta: copy };
  }
  const stable = own.current;

  useWatcher(topic, (changed) => table.watch(topic, changed));
  useEffect(() => membership.join(topic), [topic]);
  useEffect(() => membership.show(topic, stable.meta), [topic, stable]);

  const entries = table.list(topic);
  return useMemo(() => {
    // This tab's own meta shows at once, in the first HTML too.
    const { id } = membership;
    const metas = entries.map((entry) => (entry.id === id ? stable.meta : entry.meta));
    return (entries.some((entry) => entry.id === id) ? metas : [...metas, stable.meta]) as Meta[];
  }, [entries, stable]);
}
