import { reporting } from "../channels/bus.ts";
import { defaultLogger } from "../foundation/logger.ts";
import { type SuperviseOptions, specsOf, type WorkerOptions, type WorkerStatus } from "./options.ts";
import { Pool } from "./pool.ts";

/** Running workers. The functions can be passed on unbound. */
export interface Supervisor {
  status(): WorkerStatus[];
  /** Starts new workers from the modules as they are now, then stops the old. If one does not start, the old stay. */
  reload(): Promise<void>;
  /** Asks every worker to stop, and kills those that take more than `stopMs`. */
  stop(): Promise<void>;
}

/**
 * Runs modules in processes or threads, and replaces a worker that dies, hangs or fails its health check. Resolves once
 * all have started. If one does not, it stops the others and rejects.
 *
 * @example
 * const jobs = await supervise([
 *   { module: "jobs/mail.js", count: 2 },
 *   { module: "jobs/resize.js", kind: "thread", args: [800] },
 * ]);
 * process.on("SIGTERM", jobs.stop);
 */
export async function supervise(
  workers: WorkerOptions | WorkerOptions[],
  options: SuperviseOptions = {},
): Promise<Supervisor> {
  const { logger = reporting.site?.().logger ?? defaultLogger(false), onGiveUp, ...others } = options;
  const [unknown] = Object.keys(others);
  if (unknown) throw new TypeError(`A supervisor has no option "${unknown}". It has logger and onGiveUp.`);
  const pool = new Pool([workers].flat().flatMap(specsOf), logger, {
    changed() {},
    switched() {},
    received() {},
    gaveUp: (status) => (async () => onGiveUp?.(status))().catch((err) => logger.error({ err }, "Error in onGiveUp")),
  });
  await pool.replace();
  return { status: () => pool.status(), reload: () => pool.replace(), stop: () => pool.stop() };
}
