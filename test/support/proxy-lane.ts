import type { Socket } from "node:net";

/** Like a TCP window: it lets 160 MB/s through at 50 ms of delay, and bounds what a stall holds. */
const windowBytes = 8 * 1024 * 1024;

/** One direction of one proxied connection. Data, end and close arrive in the order that they were sent. */
export class ProxyLane {
  #queue: { due: number; size: number; deliver: () => void }[] = [];
  #queuedBytes = 0;
  #timer: NodeJS.Timeout | undefined;
  #discarding = false;
  #from: Socket;
  #to: Socket;
  #conditions: { delay: number; stalled: boolean };

  constructor(from: Socket, to: Socket, conditions: { delay: number; stalled: boolean }, count: (n: number) => void) {
    this.#from = from;
    this.#to = to;
    this.#conditions = conditions;
    from.on("data", (chunk: Buffer) =>
      this.#add(chunk.length, () => {
        count(chunk.length);
        to.write(chunk);
      }),
    );
    from.on("end", () => this.#add(0, () => to.end()));
    from.on("close", () => this.#add(0, () => to.destroySoon()));
    to.on("drain", () => this.flush());
  }

  /** Delivers what is due. */
  flush() {
    clearTimeout(this.#timer);
    while (this.#queue.length > 0 && !this.#conditions.stalled && !this.#to.writableNeedDrain) {
      const { due, size, deliver } = this.#queue[0];
      const wait = due - performance.now();
      if (wait > 0) {
        this.#timer = setTimeout(() => this.flush(), Math.ceil(wait));
        break;
      }
      this.#queue.shift();
      this.#queuedBytes -= size;
      if (!this.#to.destroyed) deliver();
    }
    if (this.#queuedBytes < windowBytes) this.#from.resume();
    else this.#from.pause();
  }

  /** Loses what is on its way, and all that follows. */
  discard() {
    this.#discarding = true;
    this.#queue = [];
    this.#queuedBytes = 0;
    this.flush();
  }

  #add(size: number, deliver: () => void) {
    if (this.#discarding) return;
    this.#queue.push({ due: performance.now() + this.#conditions.delay, size, deliver });
    this.#queuedBytes += size;
    this.flush();
  }
}
