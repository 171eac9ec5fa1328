import type { Logger } from "../foundation/logger.ts";
import { Life, type LifeListener } from "./life.ts";
import type { Plan, WorkerStatus } from "./options.ts";

export interface SlotListener extends LifeListener {
  gaveUp(status: WorkerStatus): void;
}

/** One worker, through any number of lives. */
export class Slot {
  /** Rejects if the first life does not start. That is a fault to report, which no restart would mend. */
  readonly started: Promise<void>;
  life: Life | undefined;
  private readonly plan: Plan;
  private readonly logger: Logger;
  private readonly listener: SlotListener;
  private settleStart: ((error?: Error) => void) | undefined;
  private stopped: Promise<void> | undefined;
  private settleStop: (() => void) | undefined;
  private backoff: NodeJS.Timeout | undefined;
  private restarts = 0;
  private failuresInRow = 0;
  private lastFailure: string | undefined;

  constructor(plan: Plan, logger: Logger, listener: SlotListener) {
    this.plan = plan;
    this.logger = logger;
    this.listener = listener;
    this.started = new Promise((resolve, reject) => {
      this.settleStart = (error) => {
        this.settleStart = undefined;
        return error ? reject(error) : resolve();
      };
    });
    this.launch();
  }

  private get title(): string {
    return `Worker ${this.plan.index} of "${this.plan.name}"`;
  }

  private launch(): void {
    this.backoff = undefined;
    this.life = new Life(this.plan, this.logger, { note: this.listener.note, changed: (life) => this.changed(life) });
  }

  private changed(life: Life): void {
    const { name: worker, index } = this.plan;
    if (life.state === "running") {
      this.logger.info({ worker, index, ids: life.child.ids }, `${this.title} is running`);
      this.settleStart?.();
    } else if (life.state === "ended") {
      this.life = undefined;
      if (this.settleStart) {
        const reason = this.stopped ? "was stopped" : life.failure;
        this.settleStart(new Error(`${this.title} did not start: it ${reason}`));
      } else if (!this.stopped) this.restart(life);
      this.settleStop?.();
    }
    this.listener.changed(life);
  }

  private restart({ failure, limits, uptimeMs }: Life): void {
    const fields = { worker: this.plan.name, index: this.plan.index };
    this.lastFailure = failure;
    if (uptimeMs >= limits.stableMs) this.failuresInRow = 0;
    if (this.failuresInRow >= limits.maxRestarts) {
      this.logger.error(fields, `${this.title} ${failure}. Giving up after maxRestarts (${limits.maxRestarts})`);
      this.listener.gaveUp(this.status());
      return;
    }
    const delayMs = Math.min(limits.backoffMs * 2 ** this.failuresInRow++, limits.maxBackoffMs);
    this.logger.error({ ...fields, delayMs }, `${this.title} ${failure}. Restarting`);
    this.backoff = setTimeout(() => {
      this.restarts++;
      this.launch();
    }, delayMs);
  }

  stop(): Promise<void> {
    if (this.stopped) return this.stopped;
    clearTimeout(this.backoff);
    this.stopped = new Promise((resolve) => {
      this.settleStop = resolve;
      if (!this.life) resolve();
    });
    this.life?.stop();
    return this.stopped;
  }

  status(): WorkerStatus {
    const { life, restarts, lastFailure } = this;
    const { name, index, kind } = this.plan;
    const between = this.stopped ? "stopped" : this.backoff ? "waiting" : "failed";
    const state = life && life.state !== "ended" ? life.state : between;
    return { name, index, kind, state, ...life?.child.ids, uptimeMs: life?.uptimeMs ?? 0, restarts, lastFailure };
  }
}
