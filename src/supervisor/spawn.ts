import { fork } from "node:child_process";
import type { Socket } from "node:net";
import { createInterface } from "node:readline";
import type { Readable } from "node:stream";
import { Worker } from "node:worker_threads";
import type { Envelope, FromWorker, ToWorker } from "./messages.ts";
import type { WorkerSpec } from "./options.ts";

/** A process or a thread. This is all that differs between the two. */
export interface ChildHandle {
  readonly ids: { pid?: number; threadId?: number };
  /** A message to a child that has gone is dropped. The caller keeps its own copy of the socket. */
  send(message: ToWorker, socket?: Socket): void;
  kill(): void;
}

export interface ChildListener {
  message(message: FromWorker, socket?: Socket): void;
  line(stream: "stdout" | "stderr", text: string): void;
  error(error: unknown): void;
  exit(how: string): void;
}

/** How long a dead process's last output may take. A program that it started can hold the pipes open for good. */
const LAST_OUTPUT_MS = 500;

function readLines(child: Record<"stdout" | "stderr", Readable | null>, listener: ChildListener): void {
  for (const stream of ["stdout", "stderr"] as const) {
    const input = child[stream];
    if (input) createInterface({ input, crlfDelay: Infinity }).on("line", (text) => listener.line(stream, text));
  }
}

function startProcess(spec: WorkerSpec, listener: ChildListener): ChildHandle {
  const output = spec.output === "log" ? "pipe" : "inherit";
  const child = fork(spec.entry, spec.argv, {
    env: { ...process.env, ...spec.env },
    stdio: ["ignore", output, output, "ipc"],
    serialization: "advanced",
  });
  readLines(child, listener);
  let timer: NodeJS.Timeout | undefined;
  function end(code: number | null, signal: string | null): void {
    clearTimeout(timer);
    child.off("close", end);
    listener.exit(signal ? `was ended by ${signal}` : `exited with code ${code}`);
  }
  child.on("close", end).on("error", listener.error);
  child.on("exit", (code, signal) => {
    timer = setTimeout(end, LAST_OUTPUT_MS, code, signal);
  });
  child.on("message", (envelope: Envelope<FromWorker> | null, socket?: Socket) => {
    if (envelope?.pagewire) listener.message(envelope.pagewire, socket);
  });
  return {
    ids: { pid: child.pid },
    send: (pagewire, socket) => child.connected && child.send({ pagewire }, socket, { keepOpen: true }, () => {}),
    kill: () => child.kill("SIGKILL"),
  };
}

function startThread(spec: WorkerSpec, listener: ChildListener): ChildHandle {
  const piped = spec.output === "log";
  const thread = new Worker(spec.entry, { env: { ...process.env, ...spec.env }, stdout: piped, stderr: piped });
  if (piped) readLines(thread, listener);
  thread.on("error", listener.error).on("exit", (code) => listener.exit(`exited with code ${code}`));
  thread.on("message", (envelope: Envelope<FromWorker> | null) => {
    if (envelope?.pagewire) listener.message(envelope.pagewire);
  });
  return {
    ids: { threadId: thread.threadId },
    send: (pagewire) => thread.postMessage({ pagewire }),
    kill: () => void thread.terminate(),
  };
}

export function startChild(spec: WorkerSpec, listener: ChildListener): ChildHandle {
  try {
    return (spec.kind === "thread" ? startThread : startProcess)(spec, listener);
  } catch (error) {
    // A machine that is out of memory for a moment must cost a restart, and not the supervisor.
    setImmediate(() => {
      listener.error(error);
      listener.exit("could not be started");
    });
    return { ids: {}, send() {}, kill() {} };
  }
}
