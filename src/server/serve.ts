import { once } from "node:events";
import { createServer, type Server as HttpServer } from "node:http";
import type { AddressInfo } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { hostBroker } from "../channels/current-bus.ts";
import { refuseUpgrade, type Server } from "./app.ts";
import { startBuilt } from "./built.ts";
import { containStrayErrors } from "./stray-errors.ts";

function portFromEnvironment(): number {
  const text = process.env.PORT || "3000";
  if (!/^\d+$/.test(text) || Number(text) > 65_535) throw new Error(`PORT must be a port number, not "${text}".`);
  return Number(text);
}

async function listen(http: HttpServer, port: number, host: string | undefined): Promise<void> {
  try {
    await once(http.listen({ port, host, backlog: 4096 }), "listening");
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "EADDRINUSE") throw error;
    throw new Error(`Port ${port} is in use. Stop what is using it, or choose another: PORT=${port + 1} npm start`);
  }
}

async function shutDown(server: Server, http: HttpServer): Promise<void> {
  const { logger, settings } = server.hub.site;
  logger.info({ views: server.hub.views.size }, "Draining");
  // The port stays open meanwhile: views that have not had their turn may need it, to set a cookie or to poll.
  await server.drain();
  const closed = new Promise((resolve) => http.close(resolve));
  // A socket whose browser has gone silent never answers its close frame, so only requests are waited for at length.
  await Promise.race([closed, server.idle().then(() => sleep(1000)), sleep(settings.shutdownMs)]);
  await server.stop();
}

/** What `dist/server/index.js` runs: the app on `PORT` and `HOST`, until a signal drains it. */
export async function serve(dist: string | URL): Promise<void> {
  const port = portFromEnvironment();
  await hostBroker();
  const server = await startBuilt(dist);
  const { site } = server.hub;
  const http = createServer((request, response) => server.handle(request, response));
  // Longer than the 60 s for which balancers keep an idle connection, so that they never use one as it closes.
  http.keepAliveTimeout = 65_000;
  http.on("upgrade", (request, socket, head) => {
    if (!server.upgrade(request, socket, head) && http.listenerCount("upgrade") === 1)
      refuseUpgrade(socket, "404 Not Found");
  });
  await listen(http, port, process.env.HOST || undefined);
  containStrayErrors(() => site);

  let stopping = false;
  for (const signal of ["SIGTERM", "SIGINT"]) {
    process.on(signal, () => {
      // A terminal and npm both pass on one Ctrl-C, so a second signal cannot mean "now".
      if (stopping) return;
      stopping = true;
      shutDown(server, http).then(
        () => process.exit(0),
        (error) => {
          site.report(error, { phase: "background" });
          process.exit(1);
        },
      );
    });
  }
  const { address, port: bound } = http.address() as AddressInfo;
  const host = /^(?:::|0\.0\.0\.0)$/.test(address) ? "localhost" : address.includes(":") ? `[${address}]` : address;
  site.logger.info({}, `Listening on http://${host}:${bound}${site.manifest.base}`);
}
