import { Worker } from "node:worker_threads";

// A thread, because the main one may be in an endless loop. As text, so that it needs no file of a release that has gone.
const SOURCE = `
  const { parent, stopMs, hungMs } = JSON.parse(process.argv.at(-1));
  const limits = { stopMs, hungMs };
  let orphanedAt, heardAt;
  import("node:worker_threads").then(({ parentPort }) => parentPort.on("message", (changes) => {
    Object.assign(limits, changes);
    heardAt = performance.now();
  }));
  setInterval(() => {
    if (process.ppid === parent) return;
    const now = performance.now();
    orphanedAt ??= heardAt = now;
    if (now - orphanedAt > limits.stopMs || now - heardAt > limits.hungMs) process.kill(process.pid, "SIGKILL");
  }, 250);
`;

interface Timeouts {
  stopMs: number;
  hungMs: number;
}

/**
 * Once the parent has died, this takes over its job: it kills this process if that takes more than `stopMs` to stop, or
 * is silent for `hungMs`. Returns a function by which the process shows that it is alive, and may change those limits.
 */
export function startWatchdog(parent: number, { stopMs, hungMs }: Timeouts): (limits?: Partial<Timeouts>) => void {
  const argv = [JSON.stringify({ parent, stopMs, hungMs })];
  // Without the app's preloads and flags, which have no business in it.
  const thread = new Worker(SOURCE, { eval: true, argv, execArgv: [], env: {} });
  thread.unref();
  return (limits) => thread.postMessage(limits);
}
