import { existsSync } from "node:fs";
import type { ViteDevServer } from "vite";
import { oneLine } from "../foundation/logger.ts";
import { checkConfig } from "../routing/config.ts";
import { roleOf } from "../routing/files.ts";
import { setHrefRoutes } from "../routing/href.ts";
import { Pattern } from "../routing/pattern.ts";
import { type Route, RouteTable } from "../routing/table.ts";
import { METHODS } from "../routing/types.ts";
import type { Command } from "./command.ts";
import { table } from "./table.ts";

/** How long the output gets to leave before the process ends, whatever `_app.ts` has left running. */
const EXIT_MS = 200;

/** The app's own Vite config knows its root and base, and how to load `_app.ts`. */
async function startVite(): Promise<ViteDevServer> {
  const { createServer } = await import("vite").catch((cause) => {
    throw new Error('"pagewire routes" needs Vite. Install it with: npm install --save-dev vite', { cause });
  });
  return createServer({
    logLevel: "error",
    server: { middlewareMode: true, ws: false, watch: null },
    // Left on, the optimizer would rewrite the cache of a dev server that is running.
    plugins: [{ name: "pagewire:routes", configResolved: ({ environments }) => leaveCache(environments.client) }],
  });
}

function leaveCache({ optimizeDeps }: { optimizeDeps: object }): void {
  Object.assign(optimizeDeps, { noDiscovery: true, include: [] });
}

async function routesOf(vite: ViteDevServer): Promise<Route[]> {
  const { scanPages } = await import("../vite/scan.ts");
  const files = scanPages(vite.config.root).map((scanned) => {
    if (scanned.error) throw scanned.error;
    return { ...scanned, load: () => vite.ssrLoadModule(scanned.file), styles: () => [] };
  });
  setHrefRoutes(new RouteTable(files), vite.config.base);
  const app = files.find(({ path, exports }) => roleOf(path, exports) === "app");
  return new RouteTable(files, app && checkConfig((await app.load()).default).routes).routes;
}

function row({ path, kind, file }: Route, base: string): string[] {
  const url = path instanceof Pattern ? base + path.text.slice(1) : String(path);
  const answers = kind === "page" ? "page" : METHODS.filter((method) => file.exports.includes(method)).join(" ");
  return [url, answers, `pages/${file.path}`, file.routeName ?? ""].map(oneLine);
}

async function run(_: unknown, [dir = "."]: string[]): Promise<number> {
  if (!existsSync(dir)) throw new Error(`There is no folder ${dir}.`);
  process.chdir(dir);
  const vite = await startVite();
  try {
    const rows = (await routesOf(vite)).map((route) => row(route, vite.config.base));
    console.log("%s", table([["route", "answers", "file", "name"], ...rows]));
    return 0;
  } finally {
    await vite.close();
    setTimeout(() => process.stdout.write("", () => process.exit()), EXIT_MS).unref();
  }
}

export const routes: Command = {
  summary: "Lists the app's routes, in the order in which they are tried.",
  usage: "[dir]",
  help: "dir holds the Vite config, and is the current folder by default. pages/_app.ts is run, for its routes. No page is.",
  options: {},
  maxArguments: 1,
  run,
};
