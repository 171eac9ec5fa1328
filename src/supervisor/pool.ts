import { shareBroker } from "../channels/current-bus.ts";
import type { Logger } from "../foundation/logger.ts";
import type { Life } from "./life.ts";
import type { Plan, WorkerStatus } from "./options.ts";
import { Slot, type SlotListener } from "./slot.ts";

export interface PoolListener extends SlotListener {
  /** New workers have taken over. The old ones, if any, are about to be stopped. */
  switched(old: Life[]): void;
}

function livesOf(slots: Iterable<Slot>): Life[] {
  return [...slots].flatMap(({ life }) => life ?? []);
}

/** A set of workers that can be replaced as a whole. */
export class Pool {
  stopping = false;
  private readonly plans: Plan[];
  private readonly logger: Logger;
  private readonly listener: PoolListener;
  private current: Slot[] = [];
  /** Also those that a reload is starting or stopping. */
  private readonly slots = new Set<Slot>();
  private turn: Promise<unknown> = Promise.resolve();
  private next: Promise<void> | undefined;

  constructor(plans: Plan[], logger: Logger, listener: PoolListener) {
    this.plans = plans;
    this.logger = logger;
    this.listener = listener;
  }

  /** The live workers of the set that is in charge. */
  get lives(): Life[] {
    return livesOf(this.current);
  }

  get allLives(): Life[] {
    return livesOf(this.slots);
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
    const fresh = this.plans.map((plan) => new Slot(plan, this.logger, this.listener));
    for (const slot of fresh) this.slots.add(slot);
    try {
      await Promise.all(fresh.map(({ started }) => started));
    } catch (error) {
      await this.retire(fresh);
      throw error;
    }
    const old = this.current;
    this.current = fresh;
    this.listener.switched(livesOf(old));
    await this.retire(old);
  }

  private async retire(slots: Slot[]): Promise<void> {
    await Promise.all(slots.map((slot) => slot.stop().then(() => this.slots.delete(slot))));
  }

  async stop(): Promise<void> {
    this.stopping = true;
    await Promise.all([...this.slots].map((slot) => slot.stop()));
  }

  status(): WorkerStatus[] {
    return [...this.slots].map((slot) => slot.status());
  }
}
