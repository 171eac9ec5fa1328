import { type Connection, type ConnectionListener, type Key, matches } from "./connection.ts";

/** The back end that needs no set-up: topics and shared values in this process's memory. */
export class Broker {
  private readonly listeners = new Map<Key, Set<ConnectionListener>>();
  private readonly patterns = new Set<Key>();
  private readonly stored = new Map<string, [version: number, payload: Uint8Array]>();

  connect(listener: ConnectionListener): Connection {
    const keys = new Set<Key>();
    const leave = (key: Key): void => {
      keys.delete(key);
      const group = this.listeners.get(key);
      if (!group?.delete(listener) || group.size) return;
      this.listeners.delete(key);
      this.patterns.delete(key);
    };
    return {
      publish: async (topic, payload) => this.deliver(topic, payload, listener),
      subscribe: async (key) => {
        keys.add(key);
        this.listeners.set(key, (this.listeners.get(key) ?? new Set()).add(listener));
        if (key[0] === "*") this.patterns.add(key);
      },
      unsubscribe: async (key) => leave(key),
      read: async (topic) => this.stored.get(topic)?.[1] ?? null,
      write: async (topic, version, payload) => {
        const current = this.stored.get(topic);
        if (current && current[0] >= version) return current[1];
        this.stored.set(topic, [version, payload]);
        this.deliver(topic, payload, listener);
        return null;
      },
      keepAlive() {},
      close: () => keys.forEach(leave),
    };
  }

  private deliver(topic: string, payload: Uint8Array, sender: ConnectionListener): void {
    for (const key of [`=${topic}`, ...this.patterns]) {
      if (!matches(key, topic)) continue;
      for (const listener of this.listeners.get(key) ?? [])
        if (listener !== sender) listener.message(key, topic, payload);
    }
  }
}
