import { DEFAULT_SETTINGS } from "../foundation/settings.ts";
import { type Bus, reporting, type Subscriber } from "./bus.ts";
import { currentBus } from "./current-bus.ts";
import { type Entry, PresenceTable } from "./presence-table.ts";

const TOPIC = "i:presence";

/** With metas at their limit, this many entries still fit one message. */
const ENTRIES_PER_MESSAGE = 200;

type Change = Entry | { topic: string; id: string };

/** Each process numbers its messages. `changes` may be empty, as a heartbeat; `all` starts its entries over. */
type Gossip =
  | { kind: "changes" | "all"; node: string; number: number; changes: Change[] }
  | { kind: "ask"; node: string; of?: string };

/**
 * Tells other processes who is present here, and learns the same of them. Every process has all entries, so a page has
 * its list from its first render, and nothing is stored in the back end that could outlive a crash.
 */
export class Tracker implements Subscriber<Gossip> {
  readonly table = new PresenceTable();
  private readonly bus: Bus;
  private readonly others = new Map<string, { number: number; heardAt: number }>();
  private number = 0;
  private changes: Change[] = [];
  private mustSendAll = false;
  private isScheduled = false;

  constructor(bus: Bus) {
    this.bus = bus;
    const greet = (): void => {
      this.send({ kind: "ask", node: bus.id });
      this.schedule(true);
    };
    void bus.subscribe(`=${TOPIC}`, this).then(() => {
      bus.whenUp.add(greet);
      greet();
    });
    this.heartbeat();
  }

  /** Adds a tab, or changes its meta. One that is known from another server keeps its position in the list. */
  put(topic: string, id: string, meta: unknown): void {
    const now = Date.now();
    const known = this.table.find(topic, id);
    const entry = {
      topic,
      id,
      meta,
      joinedAt: known?.joinedAt ?? now,
      changedAt: Math.max(now, (known?.changedAt ?? 0) + 1),
    };
    this.table.put(this.bus.id, entry);
    this.changes.push(entry);
    this.schedule(false);
  }

  remove(topic: string, id: string): void {
    this.table.remove(this.bus.id, topic, id);
    this.changes.push({ topic, id });
    this.schedule(false);
  }

  private schedule(all: boolean): void {
    this.mustSendAll ||= all;
    if (this.isScheduled) return;
    this.isScheduled = true;
    setImmediate(() => this.flush());
  }

  private flush(): void {
    const changes = this.mustSendAll ? this.table.entriesOf(this.bus.id) : this.changes;
    for (let at = 0; at === 0 || at < changes.length; at += ENTRIES_PER_MESSAGE) {
      const kind = this.mustSendAll && at === 0 ? "all" : "changes";
      this.send({
        kind,
        node: this.bus.id,
        number: ++this.number,
        changes: changes.slice(at, at + ENTRIES_PER_MESSAGE),
      });
    }
    this.changes = [];
    this.isScheduled = this.mustSendAll = false;
  }

  /** A message that is lost shows as a gap in the numbers, and is made up for then. */
  private send(gossip: Gossip): void {
    this.bus.publishElsewhere(TOPIC, this.bus.pack(gossip)).catch(() => undefined);
  }

  private heartbeat(): void {
    const { presenceTimeoutMs } = reporting.site?.().settings ?? DEFAULT_SETTINGS;
    setTimeout(() => {
      this.flush();
      for (const [node, { heardAt }] of this.others) {
        if (performance.now() - heardAt < presenceTimeoutMs) continue;
        this.others.delete(node);
        this.table.replace(node, []);
      }
      this.heartbeat();
    }, presenceTimeoutMs / 4).unref();
  }

  receive(gossip: Gossip): void {
    if (gossip.kind === "ask") {
      if ((gossip.of ?? this.bus.id) === this.bus.id) this.schedule(true);
      return;
    }
    const { kind, node, number, changes } = gossip;
    if (kind === "all") this.table.replace(node, []);
    else if (this.others.get(node)?.number !== number - 1) this.send({ kind: "ask", node: this.bus.id, of: node });
    this.others.set(node, { number, heardAt: performance.now() });
    for (const change of changes) {
      if ("joinedAt" in change) this.table.put(node, change);
      else this.table.remove(node, change.topic, change.id);
    }
  }
}

let tracker: Tracker | undefined;

export function currentTracker(): Tracker {
  tracker ??= new Tracker(currentBus());
  return tracker;
}
