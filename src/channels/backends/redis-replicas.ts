import type { ConnectionListener } from "./connection.ts";
import { isRefusal } from "./redis-setup.ts";
import type { Run } from "./redis-values.ts";

/** A write may wait for one WAIT to end and then for its own, and both must fit in a call's timeout. */
const WAIT_MS = 1500;

/** Waits for a replica to have what was written, since a failover keeps only that. */
export class Replicas {
  private readonly run: Run;
  /** On a connection of its own, since WAIT holds up all that follows it. */
  private readonly runBlocking: Run;
  private readonly healthTopic: string;
  private readonly listener: ConnectionListener;
  private areOnline = false;
  private isRefused = false;
  private last: Promise<unknown> = Promise.resolve();
  private next: Promise<void> | undefined;

  constructor(run: Run, runBlocking: Run, healthTopic: string, listener: ConnectionListener) {
    this.run = run;
    this.runBlocking = runBlocking;
    this.healthTopic = healthTopic;
    this.listener = listener;
  }

  /** Finds out if there are any. It is sent along with each write, so it costs no round trip. */
  async look(): Promise<void> {
    if (this.isRefused) return;
    const info = await this.run("INFO", "replication").catch((error) => this.doWithout("INFO", error));
    this.areOnline = String(info).includes("state=online");
  }

  /** Writes that come while one WAIT is under way share the next. */
  async confirm(): Promise<void> {
    if (this.isRefused || !this.areOnline) return;
    this.next ??= this.last.then(() => {
      this.next = undefined;
      return this.wait();
    });
    this.last = this.next.catch(() => undefined);
    await this.next;
  }

  private async wait(): Promise<void> {
    // WAIT goes by its own connection's last write. A message counts as one, and is replicated after all earlier ones.
    const [, count] = await Promise.all([
      this.runBlocking("PUBLISH", this.healthTopic, ""),
      this.runBlocking<number>("WAIT", "1", String(WAIT_MS)).catch((error) => this.doWithout("WAIT", error)),
    ]);
    if (count === 0) throw new Error(`No answer within ${WAIT_MS} ms`);
  }

  private doWithout(command: string, error: unknown): void {
    if (!isRefusal(error)) throw error;
    this.isRefused = true;
    this.listener.warn(
      `Redis has refused ${command}, so updates of shared values do not wait for a replica, and a failover may lose some. If you can, give the user in PAGEWIRE_REDIS_URL +info +wait`,
    );
  }
}
