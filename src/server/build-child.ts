// The last step of a build, and the only one that runs the app. In a process of its own, which it ends itself, so that
// the app's timers and connections cannot hold the build.
import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { prerender } from "../http/prerendered.ts";
import type { Hub } from "../live/hub/hub.ts";
import { collectUrls } from "../sitemap/collect.ts";
import { sitemapFiles } from "../sitemap/xml.ts";
import { loadBuiltSite, prerenderedFolder } from "./load-app.ts";
import { Server } from "./server.ts";

/** What it tells the build. */
export type BuildReport = { logLines: string[] } | { error: string };

async function writeSitemap(hub: Hub, folder: string): Promise<string | undefined> {
  const { sitemap, manifest } = hub.site;
  if (!sitemap) return undefined;
  if (existsSync(join(folder, "sitemap.xml"))) {
    throw new Error("public/sitemap.xml and the sitemap in pages/_app.ts conflict. Keep one of them.");
  }
  if (!sitemap.origin) return "sitemap.xml is served, but no file was written: that needs sitemap.origin";
  const urls = await collectUrls(hub, sitemap, sitemap.origin);
  for (const [name, xml] of sitemapFiles(urls, sitemap.origin, manifest.base)) writeFileSync(join(folder, name), xml);
  return `URLs in sitemap.xml: ${urls.length}`;
}

async function run(dist: string): Promise<BuildReport> {
  const server = await Server.start(await loadBuiltSite(dist), { files: () => undefined });
  try {
    const pages = await prerender(server.hub, prerenderedFolder(dist));
    const sitemap = await writeSitemap(server.hub, join(dist, "client"));
    return { logLines: [pages ? `Pages prerendered: ${pages}` : "", sitemap ?? ""].filter(Boolean) };
  } finally {
    await server.stop();
  }
}

// A build opens no socket, which a starting server would find taken. With none to join, its channels are its own.
if (!existsSync(process.env.PAGEWIRE_BROKER ?? "")) delete process.env.PAGEWIRE_BROKER;
process.on("disconnect", () => process.exit(1));
const report = await run(process.argv[2]).catch((error): BuildReport => ({ error: String(error?.stack ?? error) }));
process.send?.(report, () => process.exit(0));
