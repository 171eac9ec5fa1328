import { createServer, type Socket } from "node:net";
import { availableParallelism } from "node:os";
import { dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fromEnvFiles } from "../../foundation/env-files.ts";
import { defaultLogger, type Logger } from "../../foundation/logger.ts";
import { findSecrets } from "../../foundation/secret.ts";
import type { Life } from "../../supervisor/life.ts";
import { MAX_WORKERS, type Plan, plansOf } from "../../supervisor/options.ts";
import { Pool, type PoolListener } from "../../supervisor/pool.ts";
import { checkBuilt } from "../built.ts";
import type { Stats } from "../stats.ts";
import { type ProcessStatus, publishStatus } from "../status.ts";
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

function serverPlans(folder: string, count: number, peers: Peers, logger: Logger): Plan[] {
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
  // The script as it was named, so that a reload follows a link that has been pointed at a new release.
  const [, entry = join(folder, "server", "index.js"), ...argv] = process.argv;
  return plansOf({ module, name: "server", count, output: "inherit", stableMs: STABLE_MS }).map((plan) => {
    const env = {
      ...shared,
      PAGEWIRE_WORKER_INDEX: String(plan.index),
      PAGEWIRE_WORKER_COUNT: String(count),
    };
    return { ...plan, entry, argv, env };
  });
}

/** The process that owns the port and supervises the workers. It loads none of the app's code. */
class Primary implements PoolListener {
  readonly logger: Logger = defaultLogger(false);
  readonly pool: Pool;
  readonly dispatcher = new Dispatcher(() => this.takers());
  readonly listener = createServer({ pauseOnConnect: true, noDelay: true }, (socket) => this.dispatcher.add(socket));
  base = "/";
  private readonly peers = new Peers();
  private readonly drained = new WeakSet<Life>();
  private readonly counting = new WeakMap<Life, { answer: Promise<Stats>; settle(stats: Stats): void }>();

  constructor(folder: string, count: number) {
    this.pool = new Pool(serverPlans(folder, count, this.peers, this.logger), this.logger, this);
  }

  /** At shutdown the port stays open while views drain: they may need it, to set a cookie or to poll. */
  private takers(): Life[] {
    const { lives, stopping } = this.pool;
    return lives.filter((life) => (stopping ? life.readyAt && !this.drained.has(life) : life.state === "running"));
  }

  changed(life: Life): void {
    const { pid } = life.child.ids;
    if (life.state === "ended" && pid) this.peers.remove(pid);
    this.dispatcher.changed(life);
    if (this.pool.stopping && this.listener.listening && !this.takers().length) this.listener.close();
  }

  switched(old: Life[]): void {
    const fresh = this.takers();
    for (const [index, life] of old.entries()) {
      const pid = fresh[index % fresh.length]?.child.ids.pid;
      if (pid) tellWorker(life, { type: "successor", pid });
    }
    this.dispatcher.dispatch();
  }

  readonly note = (life: Life, given: unknown, socket?: Socket): void => {
    const note = given as FromServer;
    if (note.type === "taken") this.dispatcher.taken(life);
    else if (note.type === "started") this.base = note.base;
    else if (note.type === "stats") this.counting.get(life)?.settle(note.stats);
    else if (note.type === "drained") {
      this.drained.add(life);
      this.changed(life);
    } else if (note.type === "pass" && socket) {
      stopReading(socket);
      this.dispatcher.add(socket, note.read, note.pid);
    }
  };

  gaveUp(): void {
    if (this.pool.status().some(({ state }) => state !== "failed")) return;
    this.logger.error({}, "Every worker has failed. Exiting");
    process.exit(1);
  }

  stop(signal: string): Promise<void> {
    if (signal === "SIGINT") for (const life of this.pool.allLives) tellWorker(life, { type: "hurry" });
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

  private count(life: Life | undefined): Promise<Stats | undefined> | undefined {
    if (!life?.readyAt) return undefined;
    if (!this.counting.has(life)) {
      let settle!: (stats: Stats) => void;
      const answer = new Promise<Stats>((resolve) => {
        settle = resolve;
      }).finally(() => this.counting.delete(life));
      this.counting.set(life, { answer, settle });
      tellWorker(life, { type: "count" });
    }
    return Promise.race([this.counting.get(life)?.answer, sleep(COUNT_MS, undefined)]);
  }

  processes(): Promise<ProcessStatus[]> {
    const { allLives } = this.pool;
    return Promise.all(
      this.pool.status().map(async ({ name: _, kind: __, ...worker }) => {
        return { ...worker, stats: await this.count(allLives.find(({ child }) => child.ids.pid === worker.pid)) };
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
