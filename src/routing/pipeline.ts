import { ControlFlow, httpError, notFound } from "../../runtime/control-flow.ts";
import { detached } from "../foundation/async-context.ts";
import { diagnostics } from "../foundation/diagnostics.ts";
import { type Answer, CLIENT_LEFT, redirectAnswer, serverErrorAnswer, textAnswer, toResponse } from "./answer.ts";
import { locationOf, resolveTarget } from "./base-path.ts";
import type { RequestContext } from "./context.ts";
import { makeForwardable } from "./fetched-response.ts";
import { errorPage, type Layer, type Page } from "./page.ts";
import { followPromises } from "./promises.ts";
import type { Site } from "./site.ts";
import type { Match, Route } from "./table.ts";
import { type Endpoint, type Method, type Middleware, moduleOf, type PageFile } from "./types.ts";
import {
  currentWork,
  followsWork,
  isOutdated,
  perform,
  Scope,
  sessionForWork,
  type Work,
  within,
} from "./work/work.ts";

export interface Visit {
  readonly method: string;
  /** It comes over a view's socket. */
  readonly isNavigation?: boolean;
  /** The caller is a program, for which an error is JSON rather than a page. */
  readonly jsonErrors?: boolean;
  readonly hasLeft?: () => boolean;
  /** Turns a loaded page into the answer: HTML for a request, a placeholder for a socket. */
  show(page: Page): Answer | Promise<Answer>;
  /** May answer in place of `load`, once the middleware has passed. */
  intercept?(route: Route): Answer | undefined | Promise<Answer | undefined>;
}

/**
 * The one way to a page or an endpoint: middleware from the outside in, each `load`, and back out. Requests, socket
 * navigation and rebuilt views all take it, so none can skip a guard. It never rejects: errors become error pages.
 */
export class Pipeline {
  private readonly site: Site;
  private readonly match: Match;
  private readonly context: RequestContext;
  private readonly visit: Visit;
  /** The layouts that have loaded, by the index of their folder. */
  private readonly layouts: (Layer | undefined)[] = [];
  private own: Layer | undefined;
  private failedLayout = false;
  private readonly startedAt = Math.floor(performance.now());

  constructor(site: Site, match: Match, context: RequestContext, visit: Visit) {
    this.site = site;
    this.match = match;
    this.context = context;
    this.visit = visit;
  }

  run(): Promise<Answer> {
    const all = (): Promise<Answer> => this.runFrom(0);
    if (!followsWork(this.site.config)) return all();
    // A handler may have changed the session before it navigated.
    return isOutdated() ? this.performAfresh(all) : this.perform(all);
  }

  /** Outside the old scope and not within it, as `around` may enter no store for a user who has logged out. */
  private performAfresh(rest: () => Promise<Answer>): Promise<Answer> {
    const cause = currentWork();
    return detached(() => this.perform(rest, cause));
  }

  private async perform(task: () => Promise<Answer>, cause?: Work): Promise<Answer> {
    const { config, settings } = this.site;
    const work = this.work(cause);
    try {
      return await perform(config, work, task, settings.dataTimeoutMs);
    } catch (error) {
      return within(work, () => this.fail(error, 0));
    }
  }

  private get routeName(): string {
    const path = this.match.route?.path ?? "(no route)";
    return typeof path === "object" && "text" in path ? path.text : String(path);
  }

  /** Named by the route and not by the URL, so that traces and counts can be grouped. */
  private work(cause: Work | undefined): Work {
    const { url, locals } = this.context;
    const session = sessionForWork(this.site.config, this.context.session);
    const { method, isNavigation } = this.visit;
    if (isNavigation) return { kind: "navigation", name: this.routeName, url, session, locals, cause };
    return { kind: "request", name: `${method} ${this.routeName}`, url, session, locals, cause };
  }

  /** Runs the middleware from the folder at `level` down. */
  private async runFrom(level: number): Promise<Answer> {
    if (isOutdated()) return this.performAfresh(() => this.runFrom(level));
    const { folders } = this.match;
    let at = level;
    while (at < folders.length && !folders[at].middleware) at++;
    try {
      const file = folders.at(at)?.middleware;
      if (!file) return await this.answer();
      let inner: Promise<Response> | undefined;
      const next = (): Promise<Response> => {
        inner ??= this.runFrom(at + 1).then(toResponse);
        return inner;
      };
      const middleware = (await moduleOf(file)).default as Middleware;
      return await checked(
        await middleware(this.context, next),
        `pages/${file.path}`,
        "what next() gives, or a Response",
      );
    } catch (error) {
      return this.fail(error, at);
    }
  }

  private async answer(): Promise<Answer> {
    const { route, allow, folders } = this.match;
    const { method } = this.visit;
    if (!route) throw notFound();
    if (allow?.length === 0) return textAnswer(426, "This address takes only a WebSocket.", { upgrade: "websocket" });
    if (allow) return textAnswer(method === "OPTIONS" ? 200 : 405, `Allowed: ${allow}`, { allow: allow.join(", ") });
    const module = route.file.module ?? (await moduleOf(route.file));
    const early = this.visit.intercept && (await this.visit.intercept(route));
    if (early) return early;
    if (route.kind === "endpoint") {
      const endpoint = (module[method as Method] ?? module.GET) as Endpoint;
      return checked(await endpoint(this.context), route.origin, "a Response");
    }
    if (await this.loadLayouts(folders.length))
      this.own ??= await this.loadLayer(route.file, Object.keys(this.context.params));
    // A `load` has changed the session. What has loaded is kept.
    if (!this.own || isOutdated()) return this.runFrom(folders.length);
    const mode = module.prerender ? "static" : (module.mode ?? "live");
    if (!["live", "reload", "static"].includes(mode)) {
      throw new TypeError(`${route.origin} has the mode "${mode}". It can be "live", "reload" or "static".`);
    }
    return this.visit.show(await this.page(folders.length, mode, this.own));
  }

  /** One after another, so that a layout's `load` can guard those below it. False once the scope is outdated. */
  private async loadLayouts(count: number): Promise<boolean> {
    for (const { layout, pattern } of this.match.folders.slice(this.layouts.length, count)) {
      if (isOutdated()) return false;
      this.failedLayout = true;
      this.layouts.push(layout && (await this.loadLayer(layout, pattern.names)));
      this.failedLayout = false;
    }
    return !isOutdated();
  }

  private async loadLayer(file: PageFile, paramNames: string[]): Promise<Layer> {
    const { load } = file.module ?? (await moduleOf(file));
    const { params, url } = this.context;
    const start = diagnostics.load.hasSubscribers ? performance.now() : 0;
    const data = load && (await load(this.context));
    if (start && load) diagnostics.load.publish({ file: file.path, url, durationMs: performance.now() - start });
    // Taken for data, a guard's `return redirect(…)` would show the page that it guards.
    if (data instanceof ControlFlow || data instanceof Response) throw data;
    followPromises(data, (error) => this.site.report(error, { phase: "request", url }));
    return { file, data, key: paramNames.length ? JSON.stringify(paramNames.map((name) => params[name])) : undefined };
  }

  /** `reached` is how many folders, from the top, have passed their middleware and loaded their layout. */
  private async page(reached: number, mode: Page["mode"], own?: Layer): Promise<Page> {
    const { url, params, locals } = this.context;
    const errorLevel = this.errorLevel(reached);
    let errorFile = this.match.folders[errorLevel].error;
    if (errorFile && !errorFile.module) {
      await moduleOf(errorFile).catch((error) => this.site.report(error, { phase: "request", url }));
      if (!errorFile.module) errorFile = undefined;
    }
    const layers = [...this.layouts.slice(0, reached), own].filter((layer) => layer !== undefined);
    const errorDepth = this.layouts.slice(0, Math.min(reached, errorLevel + 1)).filter(Boolean).length;
    const scope = Scope.current(this.site.config);
    return {
      url,
      route: this.routeName,
      params,
      locals,
      layers: layers.slice(),
      mode,
      errorFile,
      errorDepth,
      requestedAt: this.startedAt,
      scope,
    };
  }

  private errorLevel(reached: number): number {
    return Math.max(
      0,
      this.match.folders.findLastIndex((folder, index) => index <= reached && folder.error),
    );
  }

  /** `level` is the folder whose middleware threw. Its layout and those below stay out: their guard has not passed. */
  private async fail(thrown: unknown, level: number): Promise<Answer> {
    const { site, context } = this;
    if (thrown instanceof Response) return makeForwardable(thrown);
    if (isClientAbort(thrown, this.visit)) return CLIENT_LEFT;
    let error = thrown;
    try {
      if (error instanceof ControlFlow && error.location !== undefined) {
        const target = resolveTarget(error.location, context.url, site.manifest.base);
        return redirectAnswer(error.status, locationOf(target, context.url));
      }
    } catch (badTarget) {
      error = badTarget;
    }
    if (!(error instanceof ControlFlow)) site.report(error, { phase: "request", url: context.url });
    if (this.visit.jsonErrors) {
      const { status, message } =
        error instanceof ControlFlow ? error : { status: 500, message: "Internal Server Error" };
      return textAnswer(status, JSON.stringify({ status, message }), { "content-type": "application/json" });
    }
    return this.showError(error, level);
  }

  private async showError(error: unknown, level: number): Promise<Answer> {
    const { site, context } = this;
    let isCurrent = true;
    if (!this.failedLayout) {
      try {
        isCurrent = await this.loadLayouts(Math.min(level, this.errorLevel(level) + 1));
      } catch (layoutError) {
        // A layout that redirects is a guard, and comes before a 404. Any other failure only costs the layout.
        if (layoutError instanceof ControlFlow) return this.fail(layoutError, level);
        site.report(layoutError, { phase: "request", url: context.url });
      }
    }
    if (!isCurrent || isOutdated()) return this.performAfresh(() => this.showError(error, level));
    const reached = this.failedLayout ? Math.min(level, this.layouts.length) : level;
    try {
      return await this.visit.show(errorPage(await this.page(reached, "live"), error, site.manifest.dev));
    } catch (last) {
      site.report(last, { phase: "request", url: context.url });
      return serverErrorAnswer(last, site.manifest.dev);
    }
  }

  /** The error page for a path that cannot be read. No middleware runs, as it is promised a canonical URL. */
  badRequest(): Promise<Answer> {
    return this.fail(httpError(400, "Bad Request: the URL has an invalid escape."), 0);
  }
}

/** Whether an error only means that the client has left, as one from reading its body or from its signal does. */
export function isClientAbort(error: unknown, { hasLeft }: Pick<Visit, "hasLeft">): boolean {
  if (!(error instanceof Error)) return false;
  const isAbort = [error, error.cause].some((each) => each instanceof Error && each.name === "AbortError");
  return isAbort && hasLeft?.() === true;
}

function checked(result: unknown, origin: string, expected: string): Response | Promise<Response> {
  if (result instanceof Error) throw result;
  if (result instanceof Response) return makeForwardable(result);
  throw new TypeError(`${origin} must return ${expected}, but returned ${result === null ? "null" : typeof result}.`);
}
