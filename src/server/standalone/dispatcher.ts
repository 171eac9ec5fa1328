import type { Socket } from "node:net";
import type { WorkerInstance } from "../../supervisor/instance.ts";
import { BACKLOG } from "./listen.ts";
import type { ToServer } from "./messages.ts";

interface PendingConnection {
  socket: Socket;
  /** The bytes that another worker has already read from it. */
  read?: Uint8Array;
}

/** What is on its way to one worker. */
interface WorkerQueue {
  /** Sent, and not yet confirmed. */
  sent?: PendingConnection;
  /** For this worker alone. */
  waiting: PendingConnection[];
}

export function tellWorker(instance: WorkerInstance, message: ToServer, socket?: Socket): void {
  instance.child.send({ type: "note", note: message }, socket);
}

/**
 * Hands connections to workers in turn. Each worker gets the next once it has confirmed the last, so a busy or stuck one
 * gets few, and what a dead one never took goes to another. While there is no worker, connections wait.
 */
export class Dispatcher {
  private readonly targets: () => WorkerInstance[];
  private readonly queues = new Map<WorkerInstance, WorkerQueue>();
  private readonly waiting: PendingConnection[] = [];
  private turn = 0;

  constructor(targets: () => WorkerInstance[]) {
    this.targets = targets;
  }

  private queueOf(instance: WorkerInstance): WorkerQueue {
    const queue = this.queues.get(instance) ?? { waiting: [] };
    this.queues.set(instance, queue);
    return queue;
  }

  add(socket: Socket, read?: Uint8Array, pid?: number): void {
    socket.on("error", () => socket.destroy());
    const owner = pid === undefined ? undefined : this.targets().find(({ child }) => child.ids.pid === pid);
    const waiting = owner ? this.queueOf(owner).waiting : this.waiting;
    if (waiting.length < BACKLOG) waiting.push({ socket, read });
    else socket.destroy();
    this.dispatch();
  }

  taken(instance: WorkerInstance): void {
    const queue = this.queues.get(instance);
    // This closes only this process's copy.
    queue?.sent?.socket.destroy();
    if (queue) queue.sent = undefined;
    this.dispatch();
  }

  changed(instance: WorkerInstance): void {
    const queue = this.queues.get(instance);
    if (queue && instance.state !== "running") this.waiting.unshift(...queue.waiting.splice(0));
    if (queue && instance.state === "ended") {
      if (queue.sent) this.waiting.unshift(queue.sent);
      this.queues.delete(instance);
    }
    this.dispatch();
  }

  dispatch(): void {
    const targets = this.targets();
    const first = this.turn;
    for (let step = 0; step < targets.length; step++) {
      const index = (first + step) % targets.length;
      const queue = this.queueOf(targets[index]);
      if (queue.sent) continue;
      if (!queue.waiting.length && this.waiting.length) this.turn = index + 1;
      queue.sent = queue.waiting.shift() ?? this.waiting.shift();
      if (queue.sent) tellWorker(targets[index], { type: "connection", read: queue.sent.read }, queue.sent.socket);
    }
  }
}
