import { join } from "node:path";
import { type Connect, isCSSRequest, normalizePath, type Plugin, type ViteDevServer } from "vite";
import { containStrayErrors } from "../../server/stray-errors.ts";
import { pagesFolder } from "../scan.ts";
import { isVitest } from "../testing-plugin.ts";
import { isClientModule } from "../widgets-plugin.ts";
import { DEV_CLIENT, DevServer, devClientCode } from "./dev-server.ts";
import { reportLateWrites, untilWritten } from "./late-writes.ts";

const DESTINATION = "sec-fetch-dest";

/** Serves the app from Vite's server. */
export function devPlugin(memo: boolean): Plugin {
  let dev: DevServer | undefined;
  let undoContainment: (() => void) | undefined;

  function serve(vite: ViteDevServer, server: DevServer): () => void {
    const { middlewareMode, hmr } = vite.config.server;
    const hosted = typeof middlewareMode === "object" ? middlewareMode.server : typeof hmr === "object" && hmr.server;
    (vite.httpServer ?? (hosted || undefined))?.on("upgrade", (request, socket, head) =>
      server.upgrade(request, socket, head),
    );
    vite.httpServer?.once("listening", () => void server.reload());
    const handle: Connect.NextHandleFunction = (request, response, next) =>
      void server.handle(request, response, middlewareMode ? next : undefined);
    const restorers = new WeakMap<object, () => void>();
    vite.middlewares.use((request, response, next) => {
      // Vite would take the client for source to transform, and refuse a bad escape before the error page could.
      if (isOurs(request.url)) return handle(request, response, next);
      // It would also answer a fetch of "/todos" with the source of todos.ts, unless a document is asked for.
      const { url = "", headers } = request;
      const destination = headers[DESTINATION];
      if ((destination ?? "empty") === "empty" && /^[^.@?]*(?:\?|$)/.test(url)) {
        headers[DESTINATION] = "document";
        restorers.set(request, () => {
          if (destination) headers[DESTINATION] = destination;
          else delete headers[DESTINATION];
        });
      }
      next();
    });
    return () =>
      vite.middlewares.use((request, response, next) => {
        restorers.get(request)?.();
        handle(request, response, next);
      });
  }

  return {
    name: "pagewire:dev",
    apply: "serve",
    configureServer(vite) {
      // Vitest starts a Vite server of its own to load test files, and needs only the compiler.
      if (isVitest(vite.config)) return undefined;
      pagesFolder(vite.config.root);
      const server = new DevServer(vite, memo);
      dev = server;
      reportLateWrites(vite);
      undoContainment = containStrayErrors(() => server.server?.hub.site);
      return serve(vite, server);
    },
    resolveId: (id) => (id === DEV_CLIENT ? id : undefined),
    async load(id) {
      if (id === DEV_CLIENT) return devClientCode();
      if (dev && this.environment.name === "ssr") await untilWritten(id);
      return undefined;
    },
    hotUpdate: {
      order: "post",
      handler({ file, modules, type, server }) {
        if (!dev) return undefined;
        // The server has only a reference to browser code. An edit is Vite's to deliver, and rebuilds no view.
        if (isClientModule(file) && type === "update") return this.environment.name === "ssr" ? [] : undefined;
        const isOnServer = server.environments.ssr.moduleGraph.getModulesByFile(file) !== undefined;
        if (this.environment.name !== "ssr") {
          // Vite reloads the page for a CSS module, whose names a script may hold. A linked sheet has no such script.
          for (const module of modules) if (/[?&]direct\b/.test(module.url)) module.isSelfAccepting = true;
          if (modules.some((module) => (module.transformResult || module.isSelfAccepting) && !isCSSRequest(module.url)))
            return undefined;
          // Tailwind lists every source file as a dependency of its stylesheet. That needs new CSS, not a page load.
          const sheets = modules.flatMap((module) => (isCSSRequest(module.url) ? [module] : [...module.importers]));
          return isOnServer && sheets.every((module) => isCSSRequest(module.url)) ? sheets : undefined;
        }
        const inPages = file.startsWith(`${normalizePath(join(server.config.root, "pages"))}/`);
        // Vite's client swaps a plain stylesheet by itself. A CSS module's names may have changed too.
        const onlyStyles = isCSSRequest(file) && !file.includes(".module.") && type === "update";
        if ((isOnServer || inPages) && !onlyStyles && !file.endsWith(".d.ts")) void dev.reload();
        return [];
      },
    },
    async closeBundle() {
      if (this.environment.name !== "ssr") return;
      await dev?.close();
      undoContainment?.();
    },
  };
}

function isOurs(url = ""): boolean {
  try {
    return decodeURI(url.split("?")[0]).includes("/_pagewire/");
  } catch {
    return true;
  }
}
