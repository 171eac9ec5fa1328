import type { Socket } from "node:net";
import { parentPort } from "node:worker_threads";
import { errorFields } from "../foundation/error-fields.ts";
import type { Envelope, FromWorker, Setup, ToWorker } from "./messages.ts";
import type { WorkerLimits } from "./options.ts";
import { startWatchdog } from "./watchdog.ts";

/** A worker that has started. */
export interface Job {
  check?(): unknown;
  stop?(): unknown;
  receive?(message: unknown, socket?: Socket): void;
  /** Limits that are known only once the worker's code has loaded. */
  limits?: Partial<WorkerLimits>;
}

/** Resolves when the message has left, or cannot. A socket goes with it for good. */
export function tellSupervisor(pagewire: FromWorker, socket?: Socket): Promise<unknown> {
  return new Promise((resolve) => {
    if (parentPort) resolve(parentPort.postMessage({ pagewire }));
    else if (process.connected) process.send?.({ pagewire }, socket, {}, resolve);
    else resolve(undefined);
  });
}

async function exit(code: number): Promise<void> {
  // A pipe may still hold the worker's last output.
  await Promise.all([process.stdout, process.stderr].map((stream) => new Promise((done) => stream.write("", done))));
  process.exit(code);
}

async function fail(error: unknown): Promise<void> {
  await tellSupervisor({ type: "failed", reason: String(error), stack: errorFields(error).stack });
  await exit(1);
}

async function problemOf(job: Job | undefined): Promise<string | undefined> {
  try {
    return (await job?.check?.()) === false ? "it returned false" : undefined;
  } catch (error) {
    return String(error);
  }
}

/** The worker's side of supervision, for a process and a thread alike. */
export function beWorker(start: (setup: Setup, signal: AbortSignal) => Promise<Job>): void {
  const abort = new AbortController();
  let starting: Promise<void> | undefined;
  let job: Job | undefined;
  let tellWatchdog: ReturnType<typeof startWatchdog> | undefined;

  async function begin(setup: Setup): Promise<void> {
    if (!parentPort) tellWatchdog = startWatchdog(setup.parent, setup.limits);
    job = await start(setup, abort.signal);
    tellWatchdog?.(job.limits);
    await tellSupervisor({ type: "ready", limits: job.limits });
  }

  async function stop(): Promise<void> {
    if (abort.signal.aborted) return;
    abort.abort();
    // This also keeps the worker alive for a `stop` that waits on nothing that would.
    setInterval(() => tellWatchdog?.(), 100);
    void tellSupervisor({ type: "stopping" });
    await starting;
    await job?.stop?.();
    await exit(0);
  }
  const requestStop = (): void => void stop().catch(fail);

  function receive(envelope: Envelope<ToWorker> | null, socket?: Socket): void {
    const message = envelope?.pagewire;
    if (message?.type === "setup") starting = begin(message.setup).catch(fail);
    else if (message?.type === "stop") requestStop();
    else if (message?.type === "note") job?.receive?.(message.note, socket);
    else if (message?.type === "ping") void problemOf(job).then((problem) => tellSupervisor({ type: "pong", problem }));
  }

  if (parentPort) {
    parentPort.on("message", receive);
    return;
  }
  process.on("message", receive).on("disconnect", requestStop).on("SIGTERM", requestStop);
  // A terminal sends these to every process of the group. What they mean is the supervisor's to decide.
  for (const signal of ["SIGINT", "SIGHUP"]) process.on(signal, () => {});
  // The pipes break when the supervisor dies, which must not cut the worker's `stop` short.
  for (const stream of [process.stdout, process.stderr]) stream.on("error", () => {});
  if (!process.connected) requestStop();
}
