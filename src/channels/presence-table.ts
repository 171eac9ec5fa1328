/** One tab in one topic. */
export interface Entry {
  readonly topic: string;
  readonly id: string;
  readonly meta: unknown;
  readonly joinedAt: number;
  readonly changedAt: number;
}

/** Who is in each topic, as each process reports it. A tab that has moved to another server is in both for a while. */
export class PresenceTable {
  private readonly topics = new Map<string, Map<string, Map<string, Entry>>>();
  private readonly lists = new Map<string, Entry[]>();
  private readonly watchers = new Map<string, Set<() => void>>();
  private readonly stale = new Set<string>();

  /** One entry a tab, the first to join first. The same array until something changes. */
  list(topic: string): Entry[] {
    let list = this.lists.get(topic);
    if (!list) {
      const newest = new Map<string, Entry>();
      for (const entries of this.topics.get(topic)?.values() ?? []) {
        for (const entry of entries.values()) {
          if (entry.changedAt >= (newest.get(entry.id)?.changedAt ?? 0)) newest.set(entry.id, entry);
        }
      }
      list = [...newest.values()].sort((a, b) => a.joinedAt - b.joinedAt || (a.id < b.id ? -1 : 1));
      if (list.length) this.lists.set(topic, list);
    }
    return list;
  }

  find(topic: string, id: string): Entry | undefined {
    for (const entries of this.topics.get(topic)?.values() ?? []) if (entries.has(id)) return entries.get(id);
    return undefined;
  }

  entriesOf(node: string): Entry[] {
    return [...this.topics.values()].flatMap((nodes) => [...(nodes.get(node)?.values() ?? [])]);
  }

  put(node: string, entry: Entry): void {
    const nodes = this.topics.get(entry.topic) ?? new Map<string, Map<string, Entry>>();
    this.topics.set(entry.topic, nodes.set(node, (nodes.get(node) ?? new Map()).set(entry.id, entry)));
    this.changed(entry.topic);
  }

  remove(node: string, topic: string, id: string): void {
    const nodes = this.topics.get(topic);
    const entries = nodes?.get(node);
    if (!entries?.delete(id)) return;
    if (!entries.size) nodes?.delete(node);
    if (!nodes?.size) this.topics.delete(topic);
    this.changed(topic);
  }

  replace(node: string, entries: Entry[]): void {
    for (const { topic, id } of this.entriesOf(node)) this.remove(node, topic, id);
    for (const entry of entries) this.put(node, entry);
  }

  watch(topic: string, watcher: () => void): () => void {
    const watchers = this.watchers.get(topic) ?? new Set();
    this.watchers.set(topic, watchers.add(watcher));
    return () => watchers.delete(watcher) && !watchers.size && this.watchers.delete(topic);
  }

  /** Watchers hear once of a burst, such as a whole server's entries. */
  private changed(topic: string): void {
    this.lists.delete(topic);
    if (this.stale.has(topic)) return;
    this.stale.add(topic);
    queueMicrotask(() => {
      this.stale.delete(topic);
      for (const watcher of this.watchers.get(topic) ?? []) watcher();
    });
  }
}
