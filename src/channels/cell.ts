import { setTimeout as sleep } from "node:timers/promises";
import { type Bus, reportError, type Subscriber } from "./bus.ts";
import { currentBus, isOwnBroker } from "./current-bus.ts";

interface Update {
  change(value: unknown): unknown;
  resolve(value: unknown): void;
  reject(error: unknown): void;
}

/** How long a value that nobody watches or holds stays cached and subscribed to. */
const IDLE_MS = 60_000;

const cells = new Map<string, Cell>();

const declarations = new FinalizationRegistry<Cell>((cell) => cell.declarations--);

/** This process's copy of a shared value. What is stored and published is `[version, value]`. */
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
  private writing = false;
  private readonly idleTimer: NodeJS.Timeout;
  private readonly catchUp = (): void => void this.read().catch(() => undefined);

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
    // Read after subscribing, so that no change falls between the two.
    this.loaded = this.bus.subscribe(`=${this.topic}`, this).then(() => this.read().catch(() => undefined));
    void this.loaded.then(() => this.bus.whenUp.add(this.catchUp));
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
    const [version, value] = data as [number, unknown];
    if (version <= this.version) return;
    this.version = version;
    this.value = value;
    for (const watcher of [...this.watchers]) watcher();
  }

  private accept(payload: Uint8Array): number {
    const data = this.bus.unpack(payload)[2] as [number, unknown];
    this.receive(data);
    return data[0];
  }

  /** Fetches the stored value. If the back end has lost it, as Redis may in a restart, this copy is put back. */
  async read(): Promise<void> {
    const payload = await this.bus.backend.call((wire) => wire.read(this.topic));
    if ((payload ? this.accept(payload) : 0) >= this.version) return;
    const own = this.bus.pack([this.version, this.value]);
    const { version } = this;
    await this.bus.backend.call((wire) => wire.write(this.topic, version, own));
  }

  update(change: Update["change"], initial: unknown): Promise<unknown> {
    const done = new Promise((resolve, reject) => this.updates.push({ change, resolve, reject }));
    done.catch(reportError);
    if (!this.writing) void this.writeAll(initial);
    return done;
  }

  /** Compare and set. Updates that wait are written together, so contention is between processes, not between users. */
  private async writeAll(initial: unknown): Promise<void> {
    this.writing = true;
    await this.loaded;
    for (let conflicts = 0; this.updates.length; ) {
      const batch = this.updates.splice(0);
      try {
        const written = await this.write(batch, initial);
        conflicts = written ? 0 : conflicts + 1;
        if (written) continue;
        this.updates.unshift(...batch);
        await sleep(Math.random() * Math.min(conflicts, 10));
      } catch (error) {
        for (const { reject } of batch) reject(error);
      }
    }
    this.writing = false;
  }

  private async write(batch: Update[], initial: unknown): Promise<boolean> {
    const { bus } = this;
    const version = this.version + 1;
    let payload = bus.pack([version, this.version ? this.value : initial]);
    const outcomes = batch.map(({ change, resolve, reject }) => {
      try {
        // Each function gets a copy, so one that changes it in place, or throws halfway, harms nothing.
        const value = change((bus.unpack(payload)[2] as unknown[])[1]);
        payload = bus.pack([version, value]);
        return () => resolve(value);
      } catch (error) {
        return () => reject(error);
      }
    });
    const newer = await bus.backend.call((wire) => wire.write(this.topic, version, payload));
    this.accept(newer ?? payload);
    if (!newer) for (const settle of outcomes) settle();
    return !newer;
  }
}
