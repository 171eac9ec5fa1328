import { AsyncResource } from "node:async_hooks";
import { setTimeout as sleep } from "node:timers/promises";
import type { Wire } from "./backends/wire.ts";
import { type Bus, reportError, type Subscriber } from "./bus.ts";
import { currentBus, isOwnBroker } from "./current-bus.ts";
import { type Answer, type Question, RollCall } from "./roll-call.ts";

/** What is stored and published. `createdAt` is in microseconds, and is missing from what older releases write. */
type Copy = [version: number, value: unknown, createdAt?: number, note?: Question | Answer];

/** `missing`: the back end lacks the version that the write was based on, and has no newer one. */
type Outcome = "written" | "overtaken" | "missing";

interface Update {
  change(value: unknown): unknown;
  resolve(value: unknown): void;
  reject(error: unknown): void;
}

/** How long a value that nobody watches or holds stays cached and subscribed to. */
const IDLE_MS = 60_000;

const cells = new Map<string, Cell>();

const declarations = new FinalizationRegistry<Cell>((cell) => cell.declarations--);

/** This process's copy of a shared value. */
export class Cell implements Subscriber {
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
  private readonly rollCall: RollCall;
  private createdAt: number | undefined;
  private writing = false;
  /** Settles when this copy has the outcome of the last update that was sent. */
  private sent: Promise<unknown> = Promise.resolve();
  private restoring: Promise<void> | undefined;
  private readonly idleTimer: NodeJS.Timeout;
  private readonly catchUp = (): void => void this.load().catch(() => undefined);

  static named(name: string): Cell {
    const cell = cells.get(name) ?? new Cell(name);
    cells.set(name, cell);
    cell.used = true;
    return cell;
  }

  /** Keeps a value cached for as long as `holder` lives. */
  static declare(name: string, holder: object): void {
    const cell = Cell.named(name);
    cell.declarations++;
    declarations.register(holder, cell);
  }

  /** Waits for the values that have been declared so far, so that a server's first pages have them. */
  static async allLoaded(): Promise<void> {
    await Promise.all(Array.from(cells.values(), (cell) => cell.loaded));
  }

  private constructor(name: string) {
    this.topic = `s:${name}`;
    this.rollCall = new RollCall(this.bus, this.topic);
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
    cells.delete(name);
    clearInterval(this.idleTimer);
    this.bus.whenUp.delete(this.catchUp);
    this.bus.unsubscribe(`=${this.topic}`, this);
  }

  receive(data: unknown): void {
    const [version, value, createdAt, note] = data as Copy;
    if (note && "asks" in note) this.answer(note).catch(() => undefined);
    else if (note) this.rollCall.count(note);
    if (version <= this.version) return;
    this.version = version;
    this.value = value;
    this.createdAt = createdAt;
    for (const watcher of [...this.watchers]) watcher();
  }

  private accept(payload: Uint8Array | null): number {
    if (!payload?.length) return 0;
    const copy = this.bus.unpack(payload)[2] as Copy;
    this.receive(copy);
    return copy[0];
  }

  private async answer({ asks, has }: Question): Promise<void> {
    // The question may have overtaken the news that an update from here was written.
    await this.sent;
    const { bus, version } = this;
    const note = { answers: asks };
    // The copy goes apart from the note, with which a value of the greatest size would not fit.
    const messages = [...(version > has ? [[version, this.value, this.createdAt]] : []), [0, null, null, note]];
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
    await this.rollCall.ask(0, false);
    if (this.version) await this.fetch();
  }

  private async fetch(): Promise<void> {
    const known = this.version;
    if (this.accept(await this.bus.backend.call((wire) => wire.read(this.topic))) >= known) return;
    this.restoring ??= this.restore().finally(() => {
      this.restoring = undefined;
    });
    await this.restoring;
  }

  private async restore(): Promise<void> {
    const ticket = await this.rollCall.ask(this.version, true);
    const { version } = this;
    const own = this.bus.pack([version, this.value, this.createdAt]);
    this.accept(await this.bus.backend.call((wire) => wire.write(this.topic, version, own, { version, ticket })));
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
        const ticket: string = outcome === "missing" ? await this.rollCall.ask(this.version, true) : "";
        outcome = await this.bus.backend.call((wire) => this.write(wire, batch, initial, ticket));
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

  private async write(wire: Wire, batch: Update[], initial: unknown, ticket: string): Promise<Outcome> {
    const { bus, version: base } = this;
    const now = Date.now() * 1000;
    const createdAt = this.createdAt ?? now - base;
    // A failover can fork a value's history. With the value's age as its version, a write after the failover outranks any
    // number of earlier ones that no replica had, whereas a value that began again from `initial` ranks low.
    const version = Math.max(base + 1, wire.safeguards ? now - createdAt : 0);
    let payload = bus.pack([version, base ? this.value : initial, createdAt]);
    const settlers = batch.map(({ change, resolve, reject }) => {
      try {
        // Each function gets a copy, so one that changes it in place, or throws halfway, harms nothing.
        const value = change((bus.unpack(payload)[2] as Copy)[1]);
        payload = bus.pack([version, value, createdAt]);
        return () => resolve(value);
      } catch (error) {
        return () => reject(error);
      }
    });
    const sent = wire.write(this.topic, version, payload, { version: base, ticket }).then((other): Outcome => {
      const stored = this.accept(other ?? payload);
      if (!other) return "written";
      return stored > base ? "overtaken" : "missing";
    });
    this.sent = sent.catch(() => undefined);
    const outcome = await sent;
    if (outcome !== "written") return outcome;
    await wire.safeguards?.replicated().catch((cause) => {
      throw new Error(`No replica of Redis has confirmed this update, which may have been applied. ${cause.message}`, {
        cause,
      });
    });
    for (const settle of settlers) settle();
    return outcome;
  }
}
