import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { work } from "../app-folder.ts";
import { replace } from "./clock.ts";
import { startServer } from "./internals.ts";
import { loadPages, type Sources } from "./modules.ts";

export type Env = Record<string, string | undefined>;

export type Release = { sources: Sources; memo: boolean; clientVersion: string };

/** What outlives a process. */
type Machine = { disk: Map<string, string>; logs: string[]; errors: unknown[]; onExit(server: SimulatedServer): void };

/** One server process: the real server, with instances of the app's modules that are its own. */
export class SimulatedServer {
  real;
  isUp = true;
  readonly release: Release;
  #machine: Machine;

  constructor(release: Release, machine: Machine) {
    this.release = release;
    this.#machine = machine;
  }

  async start(env: Env) {
    const { disk, logs, errors } = this.#machine;
    // A process that has died writes nothing more, and its handlers never wake up.
    const pages = await loadPages(this.release.sources, env, {
      "node:fs": {
        existsSync: (file) => disk.has(file),
        readFileSync: (file) => disk.get(file),
        appendFileSync: (file, text) => void (this.isUp && disk.set(file, (disk.get(file) ?? "") + text)),
      },
      "node:timers/promises": { setTimeout: (ms) => sleep(ms).then(() => this.isUp || new Promise(() => {})) },
    });
    const log = (_, message) => void logs.push(message);
    const logger = { debug() {}, info: log, warn: log, error: ({ err }) => void errors.push(err) };
    const { PAGEWIRE_SECRET, PAGEWIRE_OLD_SECRETS = "" } = env;
    // By the simulated clock, the upload folders of real servers are years old, and a server that starts sweeps such folders.
    const PAGEWIRE_UPLOAD_DIR = join(work, "simulated-uploads");
    const restore = replace(process, { env: { PAGEWIRE_SECRET, PAGEWIRE_OLD_SECRETS, PAGEWIRE_UPLOAD_DIR } });
    this.real = await startServer(pages, { ...this.release, logger }).finally(restore);
    return this;
  }

  /** As on SIGTERM. Time has to pass for it to end. */
  async drain() {
    await this.real.close();
    // Its last frames have yet to be written.
    await sleep(1);
    this.#exit();
  }

  /** As on SIGKILL. */
  async kill() {
    this.#exit();
    await this.real.stop();
  }

  #exit() {
    if (this.isUp) this.#machine.onExit(this);
    this.isUp = false;
  }
}
