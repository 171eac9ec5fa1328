import type { Logger } from "../foundation/logger.ts";
import { type InstanceListener, WorkerInstance } from "./instance.ts";
import type { WorkerSpec, WorkerStatus } from "./options.ts";

export interface RestarterListener extends InstanceListener {
  gaveUp(status: WorkerStatus): void;
}

/** Keeps one worker running: when its instance ends, it starts another after a back-off. */
export class Restarter {
  /** Rejects if the first instance does not start. That is a fault to report, which no restart would fix. */
  readonly started: Promise<void>;
  instance: WorkerInstance | undefined;
  private readonly spec: WorkerSpec;
  private readonly logger: Logger;
  private readonly listener: RestarterListener;
  private settleStart: ((error?: Error) => void) | undefined;
  private stopped: Promise<void> | undefined;
  private settleStop: (() => void) | undefined;
  private backoff: NodeJS.Timeout | undefined;
  private restarts = 0;
  private consecutiveFailures = 0;
  private lastFailure: string | undefined;

  constructor(spec: WorkerSpec, logger: Logger, listener: RestarterListener) {
    this.spec = spec;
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
    return `Worker ${this.spec.index} of "${this.spec.name}"`;
  }

  private launch(): void {
    this.backoff = undefined;
    this.instance = new WorkerInstance(this.spec, this.logger, {
      received: this.listener.received,
      changed: (instance) => this.changed(instance),
    });
  }

  private changed(instance: WorkerInstance): void {
    const { name: worker, index } = this.spec;
    if (instance.state === "running") {
      this.logger.info({ worker, index, ids: instance.child.ids }, `${this.title} is running`);
      this.settleStart?.();
    } else if (instance.state === "ended") {
      this.instance = undefined;
      if (this.settleStart) {
        const reason = this.stopped ? "was stopped" : instance.failure;
        this.settleStart(new Error(`${this.title} did not start: it ${reason}`));
      } else if (!this.stopped) this.restart(instance);
      this.settleStop?.();
    }
    this.listener.changed(instance);
  }

  private restart({ failure, limits, uptimeMs }: WorkerInstance): void {
    const fields = { worker: this.spec.name, index: this.spec.index };
    this.lastFailure = failure;
    if (uptimeMs >= limits.stableMs) this.consecutiveFailures = 0;
    if (this.consecutiveFailures >= limits.maxRestarts) {
      this.logger.error(fields, `${this.title} ${failure}. Giving up after maxRestarts (${limits.maxRestarts})`);
      this.listener.gaveUp(this.status());
      return;
    }
    const delayMs = Math.min(limits.backoffMs * 2 ** this.consecutiveFailures++, limits.maxBackoffMs);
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
      if (!this.instance) resolve();
    });
    this.instance?.stop();
    return this.stopped;
  }

  status(): WorkerStatus {
    const { instance, restarts, lastFailure } = this;
    const { name, index, kind } = this.spec;
    const between = this.stopped ? "stopped" : this.backoff ? "waiting" : "failed";
    const state = instance && instance.state !== "ended" ? instance.state : between;
    return {
      name,
      index,
      kind,
      state,
      ...instance?.child.ids,
      uptimeMs: instance?.uptimeMs ?? 0,
      restarts,
      lastFailure,
    };
  }
}
