import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import type { Child } from "../../runtime/elements/node.ts";
import { randomId } from "../foundation/random-id.ts";
import { staticFiles } from "../http/static-files.ts";
import { prepareShell } from "../live/assets/head.ts";
import { setHrefRoutes } from "../routing/href.ts";
import { Site } from "../routing/site.ts";
import type { Middleware, PageFile, RouteModule } from "../routing/types.ts";
import { clientVersion } from "../server/client-files.ts";
import { Server } from "../server/server.ts";
import { TEST_PROJECT, type TestProject } from "../vite/testing-plugin.ts";
import { errors } from "./activity.ts";

type Listener = (error: unknown) => void;

const secret = randomId() + randomId();

/** The apps that have a page open, by their folder. */
const running = new Map<string, TestApp>();

function testProject(): TestProject | undefined {
  return (globalThis as Record<symbol, TestProject | undefined>)[Symbol.for(TEST_PROJECT)];
}

/** The real server with no port. It runs for as long as a page holds it. */
export class TestApp {
  readonly server: Promise<Server>;
  private readonly root: string | undefined;
  private readonly holders = new Set<{ onError?: Listener }>();
  private site: Site | undefined;

  /** Every URL shows `node`. */
  static showing(node: Child, locals: object = {}): TestApp {
    const file = (path: string, main: unknown): PageFile => ({
      path,
      exports: ["default"],
      load: async () => ({ default: main }) as RouteModule,
      styles: () => [],
    });
    const Rendered = (): Child => node;
    const middleware: Middleware = (context, next) => {
      Object.assign(context.locals, locals);
      return next();
    };
    const files = [file("index.tsx", Rendered), file("[...path].tsx", Rendered), file("_middleware.ts", middleware)];
    return new TestApp(Promise.resolve(files));
  }

  static inFolder(folder: string | undefined): TestApp {
    const project = testProject();
    const root = resolve(folder ?? project?.root ?? ".");
    const app = running.get(root) ?? new TestApp(pagesOf(root, project?.load ?? importNatively), root);
    running.set(root, app);
    return app;
  }

  private constructor(files: Promise<PageFile[]>, root?: string) {
    this.root = root;
    this.server = files.then((list) => this.start(list));
  }

  private async start(files: PageFile[]): Promise<Server> {
    const manifest = {
      dev: true,
      isTest: true,
      memo: testProject()?.memo,
      base: "/",
      files,
      clientVersion: clientVersion(),
      scripts: [],
      styles: [],
    };
    const site = await Site.load(manifest, () => [secret]);
    if (this.root) this.site = site;
    // `href` knows one table of routes, and a lone component has none worth knowing.
    else for (const app of running.values()) if (app.site) setHrefRoutes(app.site.table, "/");
    site.report = (error, context) => {
      this.report(error);
      site.tellHook(error, context).catch((own) => this.report(own));
    };
    await prepareShell(site);
    const folder = this.root && resolve(this.root, "public");
    return Server.start(site, { files: folder && existsSync(folder) ? staticFiles(folder) : () => undefined });
  }

  report(error: unknown): void {
    const listeners = new Set([...this.holders].flatMap(({ onError }) => onError ?? []));
    if (!listeners.size) errors.push(error);
    for (const listener of listeners) listener(error);
  }

  /** Returns the function that lets go. The last to do so stops the app. */
  hold(onError: Listener | undefined): () => Promise<void> {
    const holder = { onError };
    this.holders.add(holder);
    return async () => {
      if (!this.holders.delete(holder) || this.holders.size) return;
      if (this.root) running.delete(this.root);
      await (await this.server.catch(() => undefined))?.stop();
    };
  }
}

async function pagesOf(root: string, load: TestProject["load"]): Promise<PageFile[]> {
  // It needs Vite's parser, which `render` does without.
  const { scanPages } = await import("../vite/scan.ts");
  return scanPages(root).map(({ path, file, exports, routeName, error }) => ({
    path,
    exports,
    routeName,
    load: () => (error ? Promise.reject(error) : (load(file) as Promise<RouteModule>)),
    styles: () => [],
  }));
}

async function importNatively(file: string): Promise<unknown> {
  try {
    return await import(/* @vite-ignore */ pathToFileURL(file).href);
  } catch (cause) {
    if ((cause as NodeJS.ErrnoException).code !== "ERR_UNKNOWN_FILE_EXTENSION") throw cause;
    const advice = "Run the test with Vitest, and with pagewire() among the plugins of its config.";
    throw new Error(`visit() cannot import ${file}. ${advice}`, { cause });
  }
}
