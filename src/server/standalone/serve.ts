import type { Server as HttpServer } from "node:http";
import { dirname } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { hostBroker } from "../../channels/current-bus.ts";
import { refuseUpgrade } from "../../http/node/upgrades.ts";
import { loadBuiltEnv } from "../built-env.ts";
import { distFolder, startBuilt } from "../load-app.ts";
import type { Server } from "../server.ts";
import { stats } from "../stats.ts";
import { publishStatus } from "../status-socket.ts";
import { containStrayErrors } from "../stray-errors.ts";
import { exitOn, httpServer, listen, portFromEnvironment } from "./listen.ts";
import { Peers } from "./peers.ts";
import { servePrimary, workersFromEnvironment } from "./primary.ts";
import { startStopClock } from "./stop-deadline.ts";
import { serveWorker } from "./worker.ts";

async function shutDown(server: Server, http: HttpServer, signal: string): Promise<void> {
  const { logger, settings } = server.hub.site;
  logger.info({ views: server.hub.views.size }, "Draining");
  // The port stays open meanwhile: views that have not had their turn may need it, to set a cookie or to poll.
  const forGood = signal !== "SIGINT";
  const timeLeft = startStopClock(settings, forGood);
  await server.drain(forGood);
  const closed = new Promise((resolve) => http.close(resolve));
  // A socket whose browser has gone silent never answers its close frame, so only requests are waited for at length.
  await Promise.race([closed, server.idle().then(() => sleep(1000)), sleep(timeLeft())]);
  await server.stop();
}

async function serveAlone(folder: string, port: number): Promise<void> {
  const server = await startBuilt(folder);
  const { site } = server.hub;
  const http = httpServer(
    site.settings,
    (request, response) => server.handle(request, response),
    (request, socket, head) => server.upgrade(request, socket, head) || refuseUpgrade(socket, 404),
  );
  const url = (await listen(http, port)) + site.manifest.base;
  containStrayErrors(() => site);
  exitOn(
    ["SIGTERM", "SIGINT", "SIGHUP"],
    (signal) => shutDown(server, http, signal),
    (error) => site.report(error, { phase: "background" }),
  );
  await publishStatus(dirname(folder), site.logger, async () => {
    const state = server.hub.closing ? "stopping" : "running";
    const uptimeMs = Math.round(process.uptime() * 1000);
    return { url, state, processes: [{ pid: process.pid, state, uptimeMs, restarts: 0, stats: stats() }] };
  });
  site.logger.info({}, `Listening on ${url}`);
}

/**
 * For the generated `dist/server/index.js` alone: a server of your own uses `loadApp`. Runs the app on `PORT` and `HOST`
 * until a signal drains it. With `PAGEWIRE_WORKERS`, each worker runs the script that called this.
 *
 * @example
 * await serve(new URL("./dist", import.meta.url));
 */
export async function serve(dist: string | URL): Promise<void> {
  const folder = distFolder(dist);
  loadBuiltEnv(folder);
  const peers = Peers.fromEnvironment();
  if (peers) return serveWorker(folder, peers);
  const port = portFromEnvironment();
  const workers = workersFromEnvironment();
  await hostBroker();
  await (workers ? servePrimary(folder, port, workers) : serveAlone(folder, port));
}
