import type { WorkerLimits, WorkerSpec } from "./options.ts";

/** The first message to a worker. */
export interface Setup extends Pick<WorkerSpec, "module" | "name" | "index" | "args" | "limits"> {
  parent: number;
}

/**
 * A reload may start a newer Pagewire under an older supervisor, so messages may be added but not changed. They are
 * under a key of their own, as a worker's code may use the same channel. A `note` wraps a message of the pool's user.
 */
export interface Envelope<Message> {
  pagewire?: Message;
}

export type ToWorker =
  { type: "setup"; setup: Setup } | { type: "ping" } | { type: "stop" } | { type: "note"; note: unknown };

export type FromWorker =
  | { type: "ready"; limits?: Partial<WorkerLimits> }
  | { type: "failed"; reason: string; stack?: string }
  | { type: "pong"; problem?: string }
  | { type: "stopping" }
  | { type: "note"; note: unknown };
