import type { Socket } from "node:net";
import type { Stats } from "../stats.ts";

/** What the primary tells a server worker. As with the supervisor's messages: add, but do not change. */
export type ToServer =
  /** Comes with a socket. `read` is what another worker has already read from it. */
  | { type: "connection"; read?: Uint8Array }
  /** A reload has begun: from now on, requests are that worker's. */
  | { type: "successor"; pid: number }
  /** The coming stop is a user's Ctrl-C, of which no balancer has to hear. */
  | { type: "hurry" }
  | { type: "count" };

export type FromServer =
  | { type: "started"; base: string }
  | { type: "taken" }
  /** Comes with a socket, for the worker with that PID if it is running, and otherwise for any. */
  | { type: "pass"; pid?: number; read: Uint8Array }
  /** Its views have moved, and it wants no more connections. */
  | { type: "drained" }
  | { type: "stats"; stats: Stats };

/**
 * For a socket on its way to another process, whose bytes this one would otherwise take. `pause()` only stops Node from
 * passing them on, and Node has no public way to stop reading.
 */
export function stopReading(socket: Socket): void {
  (socket as Socket & { _handle?: { readStop(): void } })._handle?.readStop();
}
