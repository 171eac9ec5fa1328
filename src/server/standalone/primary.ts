import { createServer, type Socket } from "node:net";
import { availableParallelism } from "node:os";
import { dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fromEnvFiles } from "../../foundation/env/files.ts";
import { findSecrets } from "../../foundation/env/secret.ts";
import { defaultLogger, type Logger } from "../../foundation/logger.ts";
import type { WorkerInstance } from "../../supervisor/instance.ts";
import { MAX_WORKERS, specsOf, type WorkerSpec } from "../../supervisor/options.ts";
import { Pool, type PoolListener } from "../../supervisor/pool.ts";
import { checkBuilt } from "../load-app.ts";
import type { Stats } from "../stats.ts";
import { type ProcessStatus, publishStatus } from "../status-socket.ts";
import { Dispatcher, tellWorker } from "./dispatcher.ts";
import { exitOn, listen } from "./listen.ts";
import { type FromServer, stopReading } from "./messages.ts";
import { Peers } from "./peers.ts";

/** How long `pagewire status` waits for a worker's counts. */
const COUNT_MS = 2000;

/** Short, so that a page that hangs a worker now and then never uses up its restarts. */
const STABLE_MS = 5000;

/** The number of workers, or undefined for one plain process. */
export function workersFromEnvironment(): number | undefined {
  const text = process.env.PAGEWIRE_WORKERS;
  if (!text) return undefined;
  if (text === "auto") return availableParallelism();
  if (/^[1-9]\d*$/.test(text) && Number(text) <= MAX_WORKERS) return Number(text);
  throw new Error(
    `PAGEWIRE_WORKERS must be "auto" or a number from 1 to ${MAX_WORKERS}, not "${text}". Unset it for one plain process.`,
  );
}

function serverSpecs(folder: string, count: number, peers: Peers, logger: Logger): WorkerSpec[] {
  const module = checkBuilt(folder);
  // Even where no secret can be kept in a file, all workers need the same.
  const [secret, ...old] = findSecrets(dirname(folder), logger);
  // Each worker reads the app's own variables afresh, so that a reload picks up a change.
  const unset = [...fromEnvFiles.keys()]
    .filter((name) => !name.startsWith("PAGEWIRE_"))
    .map((name) => [name, undefined]);
  const shared = {
    ...Object.fromEntries(unset),
    ...peers.environment,
    PAGEWIRE_SECRET: secret,
    PAGEWIRE_OLD_SECRETS: old.join(),
  };
  // The script as it was named, so that a reload follows a symlink that has been pointed at a new release.
  const [, entry = join(folder, "server", "index.js"), ...argv] = process.argv;
  return specsOf({ module, name: "server", count, output: "inherit", stableMs: STABLE_MS }).map((spec) => {
    const env = {
      ...shared,
      PAGEWIRE_WORKER_INDEX: String(spec.index),
      PAGEWIRE_WORKER_COUNT: String(count),
    };
    return { ...spec, entry, argv, env };
  });
}

/** The process that owns the port and supervises the workers. It loads none of the app's code. */
class Primary implements PoolListener {
  readonly logger: Logger = defaultLogger(false);
  readonly pool: Pool;
  readonly dispatcher = new Dispatcher(() => this.targets());
  readonly listener = createServer({ pauseOnConnect: true, noDelay: true }, (socket) => this.dispatcher.add(socket));
  base = "/";
  private readonly peers = new Peers();
  private readonly drained = new WeakSet<WorkerInstance>();
  private readonly counting = new WeakMap<WorkerInstance, { answer: Promise<Stats>; settle(stats: Stats): void }>();

  constructor(folder: string, count: number) {
    this.pool = new Pool(serverSpecs(folder, count, this.peers, this.logger), this.logger, this);
  }

  /** At shutdown the port stays open while views drain: they may need it, to set a cookie or to poll. */
  private targets(): WorkerInstance[] {
    const { instances, stopping } = this.pool;
    return instances.filter((instance) =>
      stopping ? instance.readyAt && !this.drained.has(instance) : instance.state === "running",
    );
  }

  changed(instance: WorkerInstance): void {
    const { pid } = instance.child.ids;
    if (instance.state === "ended" && pid) this.peers.remove(pid);
    this.dispatcher.changed(instance);
    if (this.pool.stopping && this.listener.listening && !this.targets().length) this.listener.close();
  }

  switched(old: WorkerInstance[]): void {
    const fresh = this.targets();
    for (const [index, instance] of old.entries()) {
      const pid = fresh[index % fresh.length]?.child.ids.pid;
      if (pid) tellWorker(instance, { type: "successor", pid });
    }
    this.dispatcher.dispatch();
  }

  readonly received = (instance: WorkerInstance, given: unknown, socket?: Socket): void => {
    const message = given as FromServer;
    if (message.type === "taken") this.dispatcher.taken(instance);
    else if (message.type === "started") this.base = message.base;
    else if (message.type === "stats") this.counting.get(instance)?.settle(message.stats);
    else if (message.type === "drained") {
      this.drained.add(instance);
      this.changed(instance);
    } else if (message.type === "pass" && socket) {
      stopReading(socket);
      this.dispatcher.add(socket, message.read, message.pid);
    }
  };

  gaveUp(): void {
    if (this.pool.status().some(({ state }) => state !== "failed")) return;
    this.logger.error({}, "Every worker has failed. Exiting");
    process.exit(1);
  }

  stop(signal: string): Promise<void> {
    if (signal === "SIGINT") for (const instance of this.pool.allInstances) tellWorker(instance, { type: "hurry" });
    const stopped = this.pool.stop();
    // Where every process is signalled, as on Heroku, the workers may have been first, and connections have waited since.
    this.dispatcher.dispatch();
    return stopped;
  }

  async reload(): Promise<void> {
    this.logger.info({}, "Reloading");
    try {
      await this.pool.replace();
      this.logger.info({}, "Reloaded");
    } catch (err) {
      if (!this.pool.stopping) this.logger.error({ err }, "The reload failed. The old workers carry on");
    }
  }

  private count(instance: WorkerInstance | undefined): Promise<Stats | undefined> | undefined {
    if (!instance?.readyAt) return undefined;
    if (!this.counting.has(instance)) {
      let settle!: (stats: Stats) => void;
      const answer = new Promise<Stats>((resolve) => {
        settle = resolve;
      }).finally(() => this.counting.delete(instance));
      this.counting.set(instance, { answer, settle });
      tellWorker(instance, { type: "count" });
    }
    return Promise.race([this.counting.get(instance)?.answer, sleep(COUNT_MS, undefined)]);
  }

  processes(): Promise<ProcessStatus[]> {
    const { allInstances } = this.pool;
    return Promise.all(
      this.pool.status().map(async ({ name: _, kind: __, ...worker }) => {
        return { ...worker, stats: await this.count(allInstances.find(({ child }) => child.ids.pid === worker.pid)) };
      }),
    );
  }
}

export async function servePrimary(folder: string, port: number, count: number): Promise<void> {
  const primary = new Primary(folder, count);
  const { pool, logger, listener } = primary;
  const report = (err: unknown): void => logger.error({ err }, "Error in the supervisor");
  // First, so that a port in use is found before any of the app runs. Connections wait for the workers.
  const origin = await listen(listener, port);
  // Such as running out of file descriptors for a moment.
  listener.on("error", report);
  exitOn(["SIGTERM", "SIGINT"], (signal) => primary.stop(signal), report);
  process.on("SIGHUP", () => primary.reload());
  try {
    await pool.replace();
    await publishStatus(dirname(folder), logger, async () => ({
      url: origin + primary.base,
      state: pool.stopping ? "stopping" : "running",
      processes: await primary.processes(),
    }));
  } catch (error) {
    if (pool.stopping) return;
    listener.close();
    await pool.stop();
    throw error;
  }
  logger.info({ workers: count }, `Listening on ${origin}${primary.base}`);
}
