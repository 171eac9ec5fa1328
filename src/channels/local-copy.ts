import { AsyncResource } from "node:async_hooks";
import { setTimeout as sleep } from "node:timers/promises";
import type { Connection } from "./backends/connection.ts";
import { type Bus, reportError, type Subscriber } from "./bus.ts";
import { currentBus, isOwnBroker } from "./current-bus.ts";
import { type Answer, PeerLookup, type Question } from "./peer-lookup.ts";

/** What is stored and published. `createdAt` is in microseconds, and is missing from what older releases write. */
type Versioned = [version: number, value: unknown, createdAt?: number, lookup?: Question | Answer];

/** `missing`: the back end lacks the version that the write was based on, and has no newer one. */
type Outcome = "written" | "overtaken" | "missing";

interface Update {
  change(value: unknown): unknown;
  resolve(value: unknown): void;
  reject(error: unknown): void;
}

/** How long a value that nobody watches or holds stays cached and subscribed to. */
const IDLE_MS = 60_000;

const copies = new Map<string, LocalCopy>();

const declarations = new FinalizationRegistry<LocalCopy>((copy) => copy.declarations--);

/** This process's copy of a shared value. */
export class LocalCopy implements Subscriber<Versioned> {
  readonly watchers = new Set<() => void>();
  /** 0 until someone has updated it. Until then each user's own initial value stands. */
  version = 0;
  value: unknown;
  /** It has been asked for since the last look for idle values. */
  used = true;
  /** The results of `shared()` that the app still has. One at the top of a module lasts, and so must its value. */
  declarations = 0;
  /** Settles when the back end has first been asked. */
  readonly loaded: Promise<void>;
  private readonly bus: Bus = currentBus();
  private readonly topic: string;
  private readonly updates: Update[] = [];
  private readonly peers: PeerLookup;
  private createdAt: number | undefined;
  private writing = false;
  /** Settles when this copy has the outcome of the last update that was sent. */
  private sent: Promise<unknown> = Promise.resolve();
  private restoring: Promise<void> | undefined;
  private readonly idleTimer: NodeJS.Timeout;
  private readonly catchUp = (): void => void this.load().catch(() => undefined);

  static named(name: string): LocalCopy {
    const copy = copies.get(name) ?? new LocalCopy(name);
    copies.set(name, copy);
    copy.used = true;
    return copy;
  }

  /** Keeps a value cached for as long as `holder` lives. */
  static declare(name: string, holder: object): void {
    const copy = LocalCopy.named(name);
    copy.declarations++;
    declarations.register(holder, copy);
  }

  /** Waits for the values that have been declared so far, so that a server's first pages have them. */
  static async allLoaded(): Promise<void> {
    await Promise.all(Array.from(copies.values(), (copy) => copy.loaded));
  }

  private constructor(name: string) {
    this.topic = `s:${name}`;
    this.peers = new PeerLookup(this.bus, this.topic);
    // Read after subscribing, so that no change falls between the two.
    this.loaded = this.bus.subscribe(`=${this.topic}`, this).then(() => {
      this.bus.whenUp.add(this.catchUp);
      return this.load().catch(() => undefined);
    });
    this.idleTimer = setInterval(() => this.forgetIfIdle(name), IDLE_MS).unref();
  }

  private forgetIfIdle(name: string): void {
    const needed =
      this.used || this.declarations || this.watchers.size || this.writing || (this.version && isOwnBroker());
    this.used = false;
    if (needed) return;
    copies.delete(name);
    clearInterval(this.idleTimer);
    this.bus.whenUp.delete(this.catchUp);
    this.bus.unsubscribe(`=${this.topic}`, this);
  }

  receive([version, value, createdAt, lookup]: Versioned): void {
    if (lookup && "asks" in lookup) this.answer(lookup).catch(() => undefined);
    else if (lookup) this.peers.count(lookup);
    if (version <= this.version) return;
    this.version = version;
    this.value = value;
    this.createdAt = createdAt;
    for (const watcher of [...this.watchers]) watcher();
  }

  private accept(payload: Uint8Array | null): number {
    if (!payload?.length) return 0;
    const stored = this.bus.unpack<Versioned>(payload).data;
    this.receive(stored);
    return stored[0];
  }

  private async answer({ asks, has }: Question): Promise<void> {
    // The question may have overtaken the confirmation of an update from here.
    await this.sent;
    const { bus, version } = this;
    const answer = { answers: asks };
    // The copy goes apart from the answer, with which a value of the greatest size would not fit.
    const messages = [...(version > has ? [[version, this.value, this.createdAt]] : []), [0, null, null, answer]];
    await Promise.all(messages.map((message) => bus.publishElsewhere(this.topic, bus.pack(message))));
  }

  /** Fetches the stored value. If the back end has lost it, the newest copy that any process has is put back. */
  async read(): Promise<void> {
    await this.loaded;
    await this.fetch();
  }

  /** For a process that has not been listening: a value that is not stored may still have been written. */
  private async load(): Promise<void> {
    await this.fetch();
    if (this.version) return;
    await this.peers.ask(0, false);
    if (this.version) await this.fetch();
  }

  private async fetch(): Promise<void> {
    const known = this.version;
    if (this.accept(await this.bus.backend.call((connection) => connection.read(this.topic))) >= known) return;
    this.restoring ??= this.restore().finally(() => {
      this.restoring = undefined;
    });
    await this.restoring;
  }

  private async restore(): Promise<void> {
    const token = await this.peers.ask(this.version, true);
    const { version } = this;
    const own = this.bus.pack([version, this.value, this.createdAt]);
    this.accept(
      await this.bus.backend.call((connection) => connection.write(this.topic, version, own, { version, token })),
    );
  }

  update(change: Update["change"], initial: unknown): Promise<unknown> {
    // A batch runs in the context of whoever began it, who may be another user.
    const bound = AsyncResource.bind(change);
    const done = new Promise((resolve, reject) => this.updates.push({ change: bound, resolve, reject }));
    done.catch(reportError);
    if (!this.writing) void this.writeAll(initial);
    return done;
  }

  /** Compare and set. Updates that wait are written together, so contention is between processes, not between users. */
  private async writeAll(initial: unknown): Promise<void> {
    this.writing = true;
    await this.loaded;
    let outcome: Outcome = this.version ? "written" : "missing";
    for (let conflicts = 0; this.updates.length; ) {
      const batch = this.updates.splice(0);
      try {
        const token: string = outcome === "missing" ? await this.peers.ask(this.version, true) : "";
        outcome = await this.bus.backend.call((connection) => this.write(connection, batch, initial, token));
        conflicts = outcome === "written" ? 0 : conflicts + 1;
        if (!conflicts) continue;
        this.updates.unshift(...batch);
        await sleep(Math.random() * Math.min(conflicts, 10));
      } catch (error) {
        for (const { reject } of batch) reject(error);
      }
    }
    this.writing = false;
  }

  private async write(connection: Connection, batch: Update[], initial: unknown, token: string): Promise<Outcome> {
    const { bus, version: base } = this;
    const now = Date.now() * 1000;
    const createdAt = this.createdAt ?? now - base;
    // A failover can fork a value's history. With the value's age as its version, a write after the failover outranks any
    // number of earlier ones that no replica had, whereas a value that began again from `initial` ranks low.
    const version = Math.max(base + 1, connection.recovery ? now - createdAt : 0);
    let payload = bus.pack([version, base ? this.value : initial, createdAt]);
    const settlers = batch.map(({ change, resolve, reject }) => {
      try {
        // Each function gets a copy, so one that changes it in place, or throws halfway, harms nothing.
        const value = change(bus.unpack<Versioned>(payload).data[1]);
        payload = bus.pack([version, value, createdAt]);
        return () => resolve(value);
      } catch (error) {
        return () => reject(error);
      }
    });
    const sent = connection.write(this.topic, version, payload, { version: base, token }).then((other): Outcome => {
      const stored = this.accept(other ?? payload);
      if (!other) return "written";
      return stored > base ? "overtaken" : "missing";
    });
    this.sent = sent.catch(() => undefined);
    const outcome = await sent;
    if (outcome !== "written") return outcome;
    await connection.recovery?.replicated().catch((cause) => {
      throw new Error(`No replica of Redis has confirmed this update, which may have been applied. ${cause.message}`, {
        cause,
      });
    });
    for (const settle of settlers) settle();
    return outcome;
  }
}
