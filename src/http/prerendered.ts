import { randomBytes } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import type { Hub } from "../live/hub/hub.ts";
import { type PageUrl, urlsOf } from "../routing/entries.ts";
import type { Route } from "../routing/table.ts";
import { moduleOf } from "../routing/types.ts";
import { visitAnonymously } from "./anonymous-visit.ts";
import { htmlAnswer } from "./page-answer.ts";
import type { Sources } from "./respond.ts";

const VERSION = 1;

/** `index.json`, beside one file for each page. */
interface Index {
  version: number;
  /** Random, so that no page's own text has it. The placeholders for what only a request can tell are made from it. */
  mark: string;
  paths: string[];
}

const placeholders = (mark: string): { nonce: string; host: string } => ({
  nonce: `nonce${mark}`,
  host: `${mark}.invalid`,
});

const fileOf = (folder: string, mark: string, index: number): string => join(folder, `${mark}-${index}.html`);

/** Renders every page that asks for it into a folder. Returns how many there were. */
export async function prerender(hub: Hub, folder: string): Promise<number> {
  const { table } = hub.site;
  const index: Index = { version: VERSION, mark: randomBytes(12).toString("hex"), paths: [] };
  mkdirSync(folder, { recursive: true });
  for (const route of table.routes) {
    if (route.kind !== "page" || !(await moduleOf(route.file)).prerender) continue;
    const urls = await urlsOf(route, table);
    if (!urls) {
      throw new Error(
        `${route.origin} has parameters, so prerendering needs to know their values. Add, with its own names:\n\n` +
          '  export const entries = () => [{ slug: "hello" }];\n',
      );
    }
    for (const url of urls) {
      writeFileSync(fileOf(folder, index.mark, index.paths.length), await renderPage(hub, route, url, index.mark));
      index.paths.push(url.path);
    }
  }
  writeFileSync(join(folder, "index.json"), JSON.stringify(index));
  return index.paths.length;
}

async function renderPage(hub: Hub, route: Route, { path, match }: PageUrl, mark: string): Promise<string> {
  const { nonce, host } = placeholders(mark);
  const url = new URL(`https://${host}${hub.site.manifest.base}${path.slice(1)}`);
  let visit = await visitAnonymously(hub, url, match, true);
  if (!visit.admitted) {
    // A guard does its work on each request. Here it would only keep the page from being built.
    const folders = match.folders.map((folder) => ({ ...folder, middleware: undefined }));
    visit = await visitAnonymously(hub, url, { ...match, folders }, true);
  }
  if (visit.html !== undefined) return visit.html.replaceAll(visit.nonce, nonce);
  const location = visit.header("location");
  const outcome = location ? `redirects to ${location}` : `answers with status ${visit.status}`;
  throw new Error(`${route.origin} cannot be prerendered: ${path} ${outcome}.`);
}

/** Serves what {@link prerender} wrote, with the request's own nonce and origin. */
export function prerenderedPages(folder: string): Sources["prerendered"] {
  const indexFile = join(folder, "index.json");
  if (!existsSync(indexFile)) return undefined;
  const { version, mark, paths }: Index = JSON.parse(readFileSync(indexFile, "utf8"));
  if (version !== VERSION) throw new Error(`${indexFile} is from another version of Pagewire. Run "vite build" again.`);
  const files = new Map(paths.map((path, index) => [decodeURIComponent(path), fileOf(folder, mark, index)]));
  const built = placeholders(mark);
  return async (path, { url, nonce }, site) => {
    const file = files.get(decodeURIComponent(path));
    // A new build may have taken this one's files away. The page is then rendered, as one that was not listed is.
    const html = file && (await readFile(file, "utf8").catch(() => undefined));
    if (html === undefined) return undefined;
    const body = html
      .replaceAll(built.nonce, nonce)
      .replaceAll(`https://${built.host}`, url.origin)
      .replaceAll(encodeURIComponent(`https://${built.host}`), encodeURIComponent(url.origin))
      .replaceAll(built.host, url.host);
    return htmlAnswer(site, 200, body, nonce);
  };
}
