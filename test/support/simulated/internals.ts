/** All that the simulated app takes from inside Pagewire. No other file of it names a path in lib/. */
import { compile } from "../../../lib/src/compiler/index.js";
import { clientVersion } from "../../../lib/src/server/client-files.js";
import { loadSite, Server } from "../../../lib/src/server/server.js";

export { containStrayErrors } from "../../../lib/src/server/stray-errors.js";
export { Actions } from "../../../lib/src/testing/actions.js";
export { createWindow } from "../../../lib/src/testing/dom.js";
export { MemorySocket } from "../../../lib/src/testing/memory-socket.js";
export { runClient } from "../../../lib/src/testing/run-client.js";
export { Tab } from "../../../lib/src/testing/tab.js";
export { ORIGIN, User } from "../../../lib/src/testing/user.js";

export const CLIENT_VERSION: string = clientVersion();

/** A module's text as a build compiles it, with its types still in. */
export function compileModule(source: string, path: string): string {
  return compile(source, path, { dev: false, name: path })?.code ?? source;
}

/**
 * A production server with no port, and with `fetch`, `close` (a drain) and `stop` (no drain). `pages` has the modules by
 * their path in pages/. The secret comes from the environment.
 */
export async function startServer(pages: Map<string, object>, { memo, clientVersion, logger }) {
  const files = Array.from(pages, ([path, module]) => ({
    path,
    exports: Object.keys(module),
    load: async () => module,
    styles: () => [],
  }));
  const site = await loadSite({ dev: false, memo, base: "/", files, clientVersion, scripts: [], styles: [] }, ".");
  return Server.start(Object.assign(site, { logger }), { files: () => undefined });
}

/** Hands the server's end of a socket the news that its peer has gone. */
export function loseSocket(socket, code: number) {
  socket.connection.lost(code);
}
