import { errorFields } from "../../foundation/error-fields.ts";
import { type Connect, type Connection, type ConnectionListener, HEALTH, type Key, SetupError } from "./connection.ts";

/** How long a connection or a call may take before the back end counts as down. */
const TIMEOUT_MS = 5000;
const MAX_RETRY_MS = 2000;

export interface BackendListener {
  message: ConnectionListener["message"];
  warn: ConnectionListener["warn"];
  /** Every subscription stands, at first or again. */
  up(): void;
  down(error: unknown): void;
}

/** A connection that comes back by itself, with its subscriptions. While it is down, calls fail at once. */
export class Backend {
  readonly name: string;
  /** Settles when the first attempt has. It rejects only for a mistake in the set-up. */
  readonly started: Promise<void>;
  private readonly connect: Connect;
  private readonly listener: BackendListener;
  private readonly keys = new Set<Key>();
  private readonly warnings = new Set<string>();
  private connection: Connection | undefined;
  private cause: unknown;
  private failures = 0;
  private holds = 0;
  private timer: NodeJS.Timeout | undefined;

  constructor(name: string, connect: Connect, listener: BackendListener) {
    this.name = name;
    this.connect = connect;
    this.listener = listener;
    this.started = this.open();
    this.started.catch(() => undefined);
  }

  get isUp(): boolean {
    return this.connection !== undefined;
  }

  private async open(): Promise<void> {
    let own: Connection | undefined;
    try {
      const connecting = this.connect({
        message: this.listener.message,
        lost: (error) => own && this.lose(own, error),
        warn: (advice, details) => {
          if (!this.warnings.has(advice)) this.listener.warn(advice, details);
          this.warnings.add(advice);
        },
      });
      own = await within(connecting, () =>
        connecting.then(
          (late) => late.close(),
          () => undefined,
        ),
      );
    } catch (error) {
      this.retry(error);
      if (error instanceof SetupError) throw error;
      return;
    }
    const connection = own;
    this.connection = connection;
    connection.keepAlive(this.holds > 0);
    this.schedule(TIMEOUT_MS, () => this.checkHealth());
    await this.run(() => Promise.all(Array.from(this.keys, connection.subscribe))).then(
      () => {
        this.failures = 0;
        this.listener.up();
      },
      (error) => this.lose(connection, error),
    );
  }

  /** A half-open connection reports nothing until it is used. */
  private checkHealth(): void {
    this.schedule(TIMEOUT_MS, () => this.checkHealth());
    this.call((connection) => connection.read(HEALTH)).catch(() => undefined);
  }

  private lose(connection: Connection, error: unknown): void {
    if (connection !== this.connection) return;
    this.connection = undefined;
    connection.close();
    this.retry(error);
  }

  private retry(error: unknown): void {
    const isNewMistake = error instanceof SetupError && error.message !== errorFields(this.cause).message;
    this.cause = error;
    if (this.failures++ === 0 || isNewMistake) this.listener.down(error);
    const delay = Math.min(50 * 2 ** this.failures, MAX_RETRY_MS) * (0.5 + Math.random() / 2);
    this.schedule(delay, () => this.open().catch(() => undefined));
  }

  private schedule(delay: number, task: () => unknown): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(task, delay);
    if (!this.holds) this.timer.unref();
  }

  /** Keeps the process alive until the function that it returns is called. */
  hold(): () => void {
    const apply = (change: number): void => {
      this.holds += change;
      this.connection?.keepAlive(this.holds > 0);
      this.timer?.[this.holds ? "ref" : "unref"]();
    };
    apply(1);
    return () => apply(-1);
  }

  /** Calls reach the back end in the order in which they are made. */
  async call<Result>(task: (connection: Connection) => Promise<Result>): Promise<Result> {
    const release = this.hold();
    try {
      // Always awaited, so that a later call cannot overtake those that wait for the first connection.
      await this.started;
      return await this.run(task);
    } finally {
      release();
    }
  }

  private async run<Result>(task: (connection: Connection) => Promise<Result>): Promise<Result> {
    const { connection, cause } = this;
    if (!connection) throw new Error(`${this.name} is unreachable: ${errorFields(cause).message}`, { cause });
    return within(task(connection), (error) => this.lose(connection, error));
  }

  /** Resolves once the back end has it, or is known to be down: then it is made when the back end returns. */
  async subscribe(key: Key): Promise<void> {
    this.keys.add(key);
    const { connection } = this;
    if (!connection) return this.started.catch(() => undefined);
    // Giving up the connection reports the error, and has the subscription made again.
    await this.call((current) => current.subscribe(key)).catch((error) => this.lose(connection, error));
  }

  unsubscribe(key: Key): void {
    this.keys.delete(key);
    if (this.connection) this.call((connection) => connection.unsubscribe(key)).catch(() => undefined);
  }
}

function within<Result>(work: Promise<Result>, onTimeout: (error: Error) => unknown): Promise<Result> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => {
      const error = new Error(`No answer within ${TIMEOUT_MS} ms`);
      reject(error);
      onTimeout(error);
    }, TIMEOUT_MS);
    work.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}
