import { randomId } from "../foundation/random-id.ts";
import type { Bus } from "./bus.ts";

/** A subscriber may never answer: it is frozen, has just ended, or runs a release that does not know the question. */
const ANSWER_MS = 1000;

/** `has` is the asker's version, so that only a newer copy need be sent. */
export type Question = { asks: string; has: number };
export type Answer = { answers: string };

/** Asks the other processes for their copy of a shared value that the back end lacks. */
export class PeerLookup {
  private readonly bus: Bus;
  private readonly topic: string;
  private readonly open = new Map<string, () => void>();

  constructor(bus: Bus, topic: string) {
    this.bus = bus;
    this.topic = topic;
  }

  /** Resolves when all have answered or the time is up, to the fencing token for a write. Copies arrive as any change does. */
  async ask(has: number, toWrite: boolean): Promise<string> {
    const id = randomId();
    // As version 0 it is older than any copy, so a release that does not know it ignores it.
    const question = this.bus.pack([0, null, null, { asks: id, has } satisfies Question]);
    let answers = 0;
    let check = (): void => {};
    let timer: NodeJS.Timeout | undefined;
    // Answers may overtake the count.
    this.open.set(id, () => {
      answers++;
      check();
    });
    try {
      const asked = await this.bus.backend.call(async (connection) =>
        connection.recovery?.ask(this.topic, question, toWrite),
      );
      if (!asked) return "";
      await new Promise<void>((resolve) => {
        // After a long task here, timers run before the answers that came meanwhile are read.
        timer = setTimeout(() => setImmediate(resolve), ANSWER_MS);
        check = () => void (answers >= asked.others && resolve());
        check();
      });
      return asked.token;
    } finally {
      clearTimeout(timer);
      this.open.delete(id);
    }
  }

  count({ answers }: Answer): void {
    this.open.get(answers)?.();
  }
}
