import { existsSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { hostOrJoinBroker } from "../channels/current-bus.ts";
import { prerenderedPages } from "../http/prerendered.ts";
import { staticFiles } from "../http/static-files.ts";
import type { Manifest, Site } from "../routing/site.ts";
import { moduleOf } from "../routing/types.ts";
import { loadBuiltEnv } from "./built-env.ts";
import { checkClientVersion } from "./client-files.ts";
import { type App, loadSite, Server } from "./server.ts";

export function distFolder(dist: string | URL): string {
  return dist instanceof URL || dist.startsWith("file:") ? resolve(fileURLToPath(dist)) : resolve(dist);
}

/** Gives the path of a build's manifest. */
export function checkBuilt(folder: string): string {
  const file = join(folder, "server", "manifest.js");
  if (!existsSync(file)) throw new Error(`There is no Pagewire build in ${folder}. Run "vite build" first.`);
  return file;
}

/** Loads a build with all its pages, so that a module that cannot load stops the start and not a user. */
export async function loadBuiltSite(folder: string): Promise<Site> {
  const file = checkBuilt(folder);
  const manifest: Manifest = (await import(pathToFileURL(file).href)).default;
  checkClientVersion(manifest.clientVersion);
  const site = await loadSite(manifest, dirname(folder));
  await Promise.all(manifest.files.map(moduleOf));
  return site;
}

/** Not among the public files, since a prerendered page may be behind a guard. */
export function prerenderedFolder(dist: string): string {
  return join(dist, "server", "prerendered");
}

export async function startBuilt(dist: string | URL, name?: string): Promise<Server> {
  const folder = distFolder(dist);
  const site = await loadBuiltSite(folder);
  const files = staticFiles(join(folder, "client"));
  return Server.start(site, { files, prerendered: prerenderedPages(prerenderedFolder(folder)) }, name);
}

/**
 * Loads a built app, to mount in a server of your own or to call in-process. `dist` is the build's folder.
 *
 * @example
 * const app = await loadApp("dist");
 * const server = express().use(app.handle).listen(3000);
 * server.on("upgrade", app.upgrade);
 */
export async function loadApp(dist: string | URL = "dist"): Promise<App> {
  loadBuiltEnv(distFolder(dist));
  await hostOrJoinBroker();
  const { handle, upgrade, fetch, close } = await startBuilt(dist);
  return { handle, upgrade, fetch, close };
}
