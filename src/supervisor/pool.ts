import { shareBroker } from "../channels/current-bus.ts";
import type { Logger } from "../foundation/logger.ts";
import type { WorkerInstance } from "./instance.ts";
import type { WorkerSpec, WorkerStatus } from "./options.ts";
import { Restarter, type RestarterListener } from "./restarter.ts";

export interface PoolListener extends RestarterListener {
  /** New workers have taken over. The old ones, if any, are about to be stopped. */
  switched(old: WorkerInstance[]): void;
}

function instancesOf(restarters: Iterable<Restarter>): WorkerInstance[] {
  return [...restarters].flatMap(({ instance }) => instance ?? []);
}

/** A set of workers that can be replaced as a whole. */
export class Pool {
  stopping = false;
  private readonly specs: WorkerSpec[];
  private readonly logger: Logger;
  private readonly listener: PoolListener;
  private current: Restarter[] = [];
  /** Also those that a reload is starting or stopping. */
  private readonly restarters = new Set<Restarter>();
  private turn: Promise<unknown> = Promise.resolve();
  private next: Promise<void> | undefined;

  constructor(specs: WorkerSpec[], logger: Logger, listener: PoolListener) {
    this.specs = specs;
    this.logger = logger;
    this.listener = listener;
  }

  /** The live workers of the set that is in charge. */
  get instances(): WorkerInstance[] {
    return instancesOf(this.current);
  }

  get allInstances(): WorkerInstance[] {
    return instancesOf(this.restarters);
  }

  /** Starts a new set in place of the current one. Calls that come while one is under way share one further round. */
  replace(): Promise<void> {
    this.next ??= this.turn.then(async () => {
      this.next = undefined;
      await shareBroker();
      await this.switchOver();
    });
    this.turn = this.next.catch(() => {});
    return this.next;
  }

  /** All change at once, so that two versions of the code never share the work, and a broken one gets none. */
  private async switchOver(): Promise<void> {
    if (this.stopping) throw new Error("The supervisor has been stopped.");
    const fresh = this.specs.map((spec) => new Restarter(spec, this.logger, this.listener));
    for (const restarter of fresh) this.restarters.add(restarter);
    try {
      await Promise.all(fresh.map(({ started }) => started));
    } catch (error) {
      await this.retire(fresh);
      throw error;
    }
    const old = this.current;
    this.current = fresh;
    this.listener.switched(instancesOf(old));
    await this.retire(old);
  }

  private async retire(restarters: Restarter[]): Promise<void> {
    await Promise.all(restarters.map((restarter) => restarter.stop().then(() => this.restarters.delete(restarter))));
  }

  async stop(): Promise<void> {
    this.stopping = true;
    await Promise.all([...this.restarters].map((restarter) => restarter.stop()));
  }

  status(): WorkerStatus[] {
    return [...this.restarters].map((restarter) => restarter.status());
  }
}
