import { readFileSync } from "node:fs";
import type { IncomingMessage, ServerResponse } from "node:http";
import type { Duplex } from "node:stream";
import { setTimeout as sleep } from "node:timers/promises";
import { createServerModuleRunner, type ViteDevServer } from "vite";
import type { ModuleRunner } from "vite/module-runner";
import { escapeText } from "../../../runtime/escape.ts";
import { INTERNAL_PATH } from "../../../runtime/protocol.ts";
import { hostOrJoinBroker } from "../../channels/current-bus.ts";
import { errorFields } from "../../foundation/error-fields.ts";
import { declineUpgrade, offersHttp2, refuseUpgrade } from "../../http/node/upgrades.ts";
import { FORGET_POST_SCRIPT } from "../../http/page-answer.ts";
import { staticFiles } from "../../http/static-files.ts";
import { drainViews } from "../../live/hub/drain.ts";
import type { Manifest } from "../../routing/site.ts";
import { moduleOf, type PageFile } from "../../routing/types.ts";
import { CLIENT_FOLDER, clientVersion } from "../../server/client-files.ts";
import { loadSite, Server } from "../../server/server.ts";
import { clientEntry, scanPages } from "../scan.ts";
import { devStyles, servedPath } from "./dev-styles.ts";

/** How long a hot reload waits for running handlers. */
const HANDLER_WAIT_MS = 1000;

export const DEV_CLIENT = "virtual:pagewire-dev";

/** Vite's own way to take its overlay down is to reload the page, which would lose the state. */
const CLOSE_OVERLAY = `import.meta.hot.on("pagewire:fixed", () => {
  for (const overlay of document.querySelectorAll("vite-error-overlay")) overlay.close();
});`;

export function devClientCode(): string {
  return `${CLOSE_OVERLAY}\n${readFileSync(new URL("../../../client/dev/latency.js", import.meta.url), "utf8")}`;
}

/** Runs the app's modules through Vite, and swaps in new code as files change. */
export class DevServer {
  server: Server | undefined;
  private readonly vite: ViteDevServer;
  private readonly memo: boolean;
  private readonly runner: ModuleRunner;
  private readonly version = clientVersion();
  /** Why the app as a whole cannot load, as with two files for one route. */
  private fault: unknown;
  private readonly inUse = new Set<string>();
  private showsOverlay = false;
  private servedFault = false;
  private work: Promise<void> = Promise.resolve();
  private reloadQueued = false;
  private closed = false;

  constructor(vite: ViteDevServer, memo: boolean) {
    this.memo = memo;
    this.vite = vite;
    this.runner = createServerModuleRunner(vite.environments.ssr, { hmr: false });
  }

  private manifest(): Manifest {
    const { root, base } = this.vite.config;
    const entry = clientEntry(root);
    const files = scanPages(root).map(({ path, file, exports, routeName, error }): PageFile => {
      let styles: string[] | undefined;
      return {
        path,
        exports,
        routeName,
        load: () => (error ? Promise.reject(error) : this.runner.import(file)),
        styles: () => {
          styles ??= devStyles(this.vite.environments.ssr, file);
          return styles;
        },
      };
    });
    const scripts = [`@id/${DEV_CLIENT}`, ...(entry ? [servedPath(root, entry)] : [])];
    return {
      dev: true,
      memo: this.memo,
      base,
      files,
      clientVersion: this.version,
      scripts: scripts.map((url) => base + url),
      styles: [],
    };
  }

  /** Loads the current code. Changes that come while it does are taken in one more round. */
  reload(): Promise<void> {
    if (this.reloadQueued) return this.work;
    this.reloadQueued = true;
    this.work = this.work.then(() => {
      this.reloadQueued = false;
      return this.closed ? undefined : this.load().catch((error) => void (this.closed || this.showError(error)));
    });
    return this.work;
  }

  private async load(): Promise<void> {
    this.fault = undefined;
    if (!this.server) await this.orFault(hostOrJoinBroker);
    const manifest = await this.orFault(async () => this.manifest());
    const site = await this.orFault(() => loadSite(manifest, this.vite.config.root));
    // What open pages use is tried first. If it fails, they stay as they are, under the overlay, until it is fixed.
    const inUse = this.filesInUse();
    const results = await Promise.allSettled(manifest.files.filter(({ path }) => inUse.has(path)).map(moduleOf));
    const failed = results.find((result) => result.status === "rejected");
    if (this.closed) return;
    if (!this.server) {
      const files = staticFiles(CLIENT_FOLDER, `/${INTERNAL_PATH}${this.version}/`);
      this.server = await this.orFault(() => Server.start(site, { files }));
    } else await this.server.replace(site);
    if (failed) throw failed.reason;
    void drainViews(this.server.hub, 0, HANDLER_WAIT_MS);
    if (this.servedFault) this.vite.environments.client.hot.send({ type: "full-reload" });
    if (this.showsOverlay) this.vite.environments.client.hot.send("pagewire:fixed");
    this.showsOverlay = this.servedFault = false;
  }

  private filesInUse(): Set<string> {
    const live = [...(this.server?.hub.views.values() ?? [])].filter(({ stage }) => stage === "live");
    // One save may come as two changes. The second then finds the tabs between two views, or on an error page.
    if (live.length && live.every(({ page }) => !page.error)) this.inUse.clear();
    for (const { page } of live) for (const { file } of page.layers) this.inUse.add(file.path);
    return this.inUse;
  }

  private async orFault<Result>(task: () => Promise<Result>): Promise<Result> {
    try {
      return await task();
    } catch (error) {
      this.fault = error;
      throw error;
    }
  }

  private showError(error: Error & { id?: string; frame?: string; loc?: { line: number; column: number } }): void {
    const { message, stack = "", id, frame, loc } = error;
    this.vite.config.logger.error(stack || String(error), { timestamp: true });
    // Vite's client reloads the page if its first update comes under an overlay, so it is given one beforehand.
    if (!this.showsOverlay) this.vite.environments.client.hot.send({ type: "update", updates: [] });
    this.showsOverlay = true;
    this.vite.environments.client.hot.send({ type: "error", err: { message, stack, id, frame, loc } });
  }

  private async ready(): Promise<void> {
    await (this.server || this.fault ? this.work : this.reload());
  }

  async handle(request: IncomingMessage, response: ServerResponse, next?: () => void): Promise<void> {
    await this.ready();
    if (this.server && !this.fault) return this.server.handle(request, response, next);
    // Vite's client reloads this page once the fault is fixed.
    const script = `<script>${FORGET_POST_SCRIPT}</script><script type="module" src="${this.vite.config.base}@vite/client"></script>`;
    response.writeHead(500, { "content-type": "text/html; charset=utf-8" });
    response.end(
      `<!doctype html><title>Error</title>${script}<pre>${escapeText(String(errorFields(this.fault).stack))}</pre>`,
    );
    // That page has no view to rebuild, so the next change reloads it.
    this.servedFault = true;
  }

  upgrade(request: IncomingMessage, socket: Duplex, head: Buffer): void {
    if (offersHttp2(request)) return void declineUpgrade(request, socket, head);
    if (request.headers["sec-websocket-protocol"]?.startsWith("vite-")) return;
    const isOfViews = request.url?.split("?")[0].endsWith(`/${INTERNAL_PATH}socket`);
    socket.on("error", () => socket.destroy());
    // Any other path that no endpoint has is left to Vite's proxy, or to a plugin.
    void this.ready().then(() => {
      if (!this.server?.upgrade(request, socket, head) && isOfViews) refuseUpgrade(socket, 503);
    });
  }

  async close(): Promise<void> {
    // Vite has stopped transforming by now, so an import that is under way may never end.
    this.closed = true;
    await Promise.race([this.work, sleep(HANDLER_WAIT_MS)]);
    if (this.server) await drainViews(this.server.hub, 0, HANDLER_WAIT_MS);
    await this.server?.stop();
    await this.runner.close();
  }
}
