import type { Socket } from "node:net";
import type { Life } from "../../supervisor/life.ts";
import { BACKLOG } from "./listen.ts";
import type { ToServer } from "./messages.ts";

interface Parcel {
  socket: Socket;
  read?: Uint8Array;
}

/** What is on its way to one worker. */
interface Lane {
  /** Sent, and not yet confirmed. */
  sent?: Parcel;
  /** For this worker alone. */
  waiting: Parcel[];
}

export function tellWorker(life: Life, note: ToServer, socket?: Socket): void {
  life.child.send({ type: "note", note }, socket);
}

/**
 * Hands connections to workers in turn. Each worker gets the next once it has confirmed the last, so a busy or stuck one
 * gets few, and what a dead one never took goes to another. While there is no worker, connections wait.
 */
export class Dispatcher {
  private readonly takers: () => Life[];
  private readonly lanes = new Map<Life, Lane>();
  private readonly waiting: Parcel[] = [];
  private turn = 0;

  constructor(takers: () => Life[]) {
    this.takers = takers;
  }

  private laneOf(life: Life): Lane {
    const lane = this.lanes.get(life) ?? { waiting: [] };
    this.lanes.set(life, lane);
    return lane;
  }

  add(socket: Socket, read?: Uint8Array, pid?: number): void {
    socket.on("error", () => socket.destroy());
    const holder = pid === undefined ? undefined : this.takers().find(({ child }) => child.ids.pid === pid);
    const queue = holder ? this.laneOf(holder).waiting : this.waiting;
    if (queue.length < BACKLOG) queue.push({ socket, read });
    else socket.destroy();
    this.dispatch();
  }

  taken(life: Life): void {
    const lane = this.lanes.get(life);
    // This closes only this process's copy.
    lane?.sent?.socket.destroy();
    if (lane) lane.sent = undefined;
    this.dispatch();
  }

  changed(life: Life): void {
    const lane = this.lanes.get(life);
    if (lane && life.state !== "running") this.waiting.unshift(...lane.waiting.splice(0));
    if (lane && life.state === "ended") {
      if (lane.sent) this.waiting.unshift(lane.sent);
      this.lanes.delete(life);
    }
    this.dispatch();
  }

  dispatch(): void {
    const takers = this.takers();
    const first = this.turn;
    for (let step = 0; step < takers.length; step++) {
      const place = (first + step) % takers.length;
      const lane = this.laneOf(takers[place]);
      if (lane.sent) continue;
      if (!lane.waiting.length && this.waiting.length) this.turn = place + 1;
      lane.sent = lane.waiting.shift() ?? this.waiting.shift();
      if (lane.sent) tellWorker(takers[place], { type: "connection", read: lane.sent.read }, lane.sent.socket);
    }
  }
}
