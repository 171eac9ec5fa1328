import { once } from "node:events";
import { chmodSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { connect, createServer } from "node:net";
import { dirname, join, resolve } from "node:path";
import { text } from "node:stream/consumers";
import { PRIVATE_FOLDER } from "../foundation/env/secret.ts";
import { errorFields } from "../foundation/error-fields.ts";
import type { Logger } from "../foundation/logger.ts";
import { randomId } from "../foundation/random-id.ts";
import { MAX_SOCKET_PATH_BYTES, privateFolder, socketPath } from "../foundation/socket-path.ts";
import type { WorkerStatus } from "../supervisor/options.ts";
import type { Stats } from "./stats.ts";

/** Of the record that a server keeps beside its PID file, and of what it answers. */
const VERSION = 1;
const RECORD = /^pagewire-[\w-]{8}\.json$/;
const ANSWER_MS = 5000;

export interface ProcessStatus extends Pick<WorkerStatus, "pid" | "state" | "uptimeMs" | "restarts" | "lastFailure"> {
  /** Of a worker. */
  index?: number;
  /** Missing if the process did not answer. */
  stats?: Stats;
}

export interface ServerStatus {
  pid: number;
  url: string;
  state: "running" | "stopping" | "unresponsive";
  processes: ProcessStatus[];
}

type Describe = () => Promise<Omit<ServerStatus, "pid">>;

export function pidFileOf(root: string): string {
  return resolve(process.env.PAGEWIRE_PID_FILE || join(root, PRIVATE_FOLDER, "server.pid"));
}

/** Writes the PID file, and answers `pagewire status` at a socket that only this user can open. */
export async function publishStatus(root: string, logger: Logger, describe: Describe): Promise<void> {
  const pidFile = pidFileOf(root);
  const chosen = Boolean(process.env.PAGEWIRE_PID_FILE);
  try {
    mkdirSync(dirname(pidFile), { recursive: true, mode: 0o700 });
    if (!chosen) writeFileSync(join(dirname(pidFile), ".gitignore"), "*\n");
    await publish(pidFile, describe);
  } catch (err) {
    // Serving matters more than being asked about it.
    logger[chosen ? "error" : "warn"](
      { err },
      `Cannot write ${pidFile}, which "pagewire status" needs. Set PAGEWIRE_PID_FILE to a path that this user can write.`,
    );
  }
}

async function publish(pidFile: string, describe: Describe): Promise<void> {
  const { pid } = process;
  const folder = dirname(pidFile);
  const name = `pagewire-${randomId().slice(0, 8)}`;
  const record = join(folder, `${name}.json`);
  const fits = Buffer.byteLength(join(folder, `${name}.sock`)) <= MAX_SOCKET_PATH_BYTES;
  const socket = socketPath(fits ? folder : privateFolder(), `${name}.sock`);
  const server = createServer(async (client) => {
    client.on("error", () => client.destroy());
    client.end(JSON.stringify({ pid, ...(await describe()) }));
  });
  await once(server.listen(socket).unref(), "listening");
  if (process.platform !== "win32") chmodSync(socket, 0o600);
  process.once("exit", () => {
    server.close();
    rmSync(record, { force: true });
  });
  writeFileSync(record, JSON.stringify({ version: VERSION, pid, socket, url: (await describe()).url }));
  writeFileSync(pidFile, `${pid}\n`);
  process.once("exit", () => {
    // A later server may have taken the file over.
    if (existsSync(pidFile) && readFileSync(pidFile, "utf8") === `${pid}\n`) rmSync(pidFile, { force: true });
  });
  // Asking removes what crashed servers have left.
  readStatus(pidFile).catch(() => {});
}

/** Asks every server whose PID file is in the same folder as this one. */
export async function readStatus(pidFile: string): Promise<ServerStatus[]> {
  const folder = dirname(pidFile);
  const records = existsSync(folder) ? readdirSync(folder).filter((name) => RECORD.test(name)) : [];
  const servers = await Promise.all(records.map((name) => ask(join(folder, name))));
  return servers.filter((server) => server !== undefined).sort((a, b) => a.url.localeCompare(b.url));
}

async function ask(record: string): Promise<ServerStatus | undefined> {
  let stored: { version: number; pid: number; socket: string; url: string };
  try {
    stored = JSON.parse(readFileSync(record, "utf8"));
  } catch (error) {
    // Its server is just coming or going.
    if (error instanceof SyntaxError || errorFields(error).code === "ENOENT") return undefined;
    throw error;
  }
  const { version, pid, socket, url } = stored;
  if (version !== VERSION) throw new Error(`${record} is from a newer Pagewire.`);
  try {
    return JSON.parse(await text(connect({ path: socket, signal: AbortSignal.timeout(ANSWER_MS) })));
  } catch (error) {
    const { code } = errorFields(error);
    if (code === "EACCES") throw new Error(`Only the user who runs the server with PID ${pid} may ask it.`);
    if (code !== "ECONNREFUSED" && code !== "ENOENT") return { pid, url, state: "unresponsive", processes: [] };
    // A socket that is missing may only be hidden, in a private /tmp.
    if (code === "ECONNREFUSED")
      for (const file of [record, record.replace(/json$/, "sock")]) rmSync(file, { force: true });
    return undefined;
  }
}
