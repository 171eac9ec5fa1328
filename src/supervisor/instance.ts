import type { Socket } from "node:net";
import type { Logger } from "../foundation/logger.ts";
import { MAX_TIMER_MS } from "../foundation/settings.ts";
import type { FromWorker } from "./messages.ts";
import type { WorkerLimits, WorkerSpec } from "./options.ts";
import { type ChildHandle, startChild } from "./spawn.ts";

export interface InstanceListener {
  changed(instance: WorkerInstance): void;
  received(instance: WorkerInstance, message: unknown, socket?: Socket): void;
}

/** One process or thread from its start to its end, with its heartbeat and its timeouts. */
export class WorkerInstance {
  readonly child: ChildHandle;
  readonly limits: WorkerLimits;
  state: "starting" | "running" | "stopping" | "ended" = "starting";
  /** When its `start` was done. */
  readyAt: number | undefined;
  /** The first thing that went wrong, as the end of a sentence about the worker. */
  failure: string | undefined;
  private readonly logger: Logger;
  private readonly listener: InstanceListener;
  private readonly fields: Record<string, unknown>;
  private timer: NodeJS.Timeout;
  private missedHeartbeats = 0;
  private failedChecks = 0;

  constructor(spec: WorkerSpec, logger: Logger, listener: InstanceListener) {
    const { module, name, index, args, limits } = spec;
    this.logger = logger;
    this.listener = listener;
    this.limits = { ...limits };
    this.fields = { worker: name, index };
    this.child = startChild(spec, {
      message: (message, socket) => this.receive(message, socket),
      line: (stream, text) => logger[stream === "stdout" ? "info" : "warn"]({ ...this.fields, stream }, text),
      error: (err) => this.threw(String(err), err),
      exit: (how) => {
        this.failure ??= how;
        this.enter("ended");
      },
    });
    this.child.send({ type: "setup", setup: { module, name, index, args, limits, parent: process.pid } });
    this.timer = setTimeout(() => this.kill(`took more than startMs (${limits.startMs})`), limits.startMs);
  }

  get uptimeMs(): number {
    return this.readyAt === undefined ? 0 : Math.round(performance.now() - this.readyAt);
  }

  private enter(state: WorkerInstance["state"]): void {
    clearTimeout(this.timer);
    this.state = state;
    const { heartbeatMs, stopMs } = this.limits;
    if (state === "running") this.timer = setInterval(() => this.heartbeat(), heartbeatMs);
    if (state === "stopping") {
      const kill = (): void => {
        this.logger.warn(this.fields, `Killing a worker that took more than stopMs (${stopMs}) to stop`);
        this.child.kill();
      };
      this.timer = setTimeout(kill, Math.min(stopMs, MAX_TIMER_MS));
    }
    this.listener.changed(this);
  }

  private threw(reason: string, err: unknown): void {
    this.failure ??= `threw ${reason}`;
    this.logger.error({ ...this.fields, err }, "Error in a worker");
  }

  private receive(message: FromWorker, socket?: Socket): void {
    if (message.type === "note") this.listener.received(this, message.note, socket);
    else if (message.type === "failed") {
      this.threw(message.reason, Object.assign(new Error(message.reason), { stack: message.stack }));
    } else if (message.type === "stopping") this.stop();
    else if (message.type === "pong") this.checked(message.problem);
    else if (message.type === "ready" && this.state === "starting") {
      Object.assign(this.limits, message.limits);
      this.readyAt = performance.now();
      this.enter("running");
    }
  }

  /** Heartbeats are counted, not timed: after a pause of this process or the machine, no worker is wrongly found hung. */
  private heartbeat(): void {
    const { heartbeatMs, hungMs } = this.limits;
    if (!this.missedHeartbeats) this.child.send({ type: "ping" });
    if (this.missedHeartbeats++ * heartbeatMs >= hungMs) this.kill(`answered no heartbeat for ${hungMs} ms`);
  }

  private checked(problem: string | undefined): void {
    this.missedHeartbeats = 0;
    this.failedChecks = problem === undefined ? 0 : this.failedChecks + 1;
    if (this.state !== "running" || this.failedChecks < this.limits.maxFailedChecks) return;
    this.failure ??= `failed its health check: ${problem}`;
    this.stop();
  }

  private kill(reason: string): void {
    this.failure ??= reason;
    this.child.kill();
    this.enter("stopping");
  }

  stop(): void {
    if (this.state === "stopping" || this.state === "ended") return;
    this.child.send({ type: "stop" });
    this.enter("stopping");
  }
}
