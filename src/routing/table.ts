import { folderOf, patternOfFile, patternOfFolder, roleOf } from "./files.ts";
import { Pattern, REST } from "./pattern.ts";
import { type CodeRoute, METHODS, moduleOf, type PageFile, type Params, type RouteModule, SOCKET } from "./types.ts";

export interface Folder {
  readonly pattern: Pattern;
  /** From `pages/` down to this folder. */
  readonly chain: Folder[];
  layout?: PageFile;
  middleware?: PageFile;
  error?: PageFile;
}

export interface Route {
  readonly path: Pattern | RegExp;
  readonly kind: "page" | "endpoint";
  readonly file: PageFile;
  /** Undefined for a route from code, which gets the folder that its URL lies in. */
  readonly folder: Folder | undefined;
  /** How errors name it. */
  readonly origin: string;
}

export interface Match {
  readonly route: Route | undefined;
  readonly params: Params;
  /** The folders whose middleware, layouts and error pages apply. */
  readonly folders: Folder[];
  /** The methods that this path has, if the request's is not among them. */
  readonly allow?: string[];
}

interface RoutePath {
  readonly route: Route;
  readonly path: Route["path"];
}

/** All routes of an app, the most specific first. */
export class RouteTable {
  readonly routes: Route[] = [];
  readonly named = new Map<string, Route>();
  readonly document: PageFile | undefined;
  /** Each path that a route answers, the most specific first. */
  private readonly paths: RoutePath[];
  private readonly folders = new Map<string, Folder>();

  constructor(files: PageFile[], codeRoutes: CodeRoute[] = []) {
    this.folder("");
    const special = new Map<string, string>();
    for (const file of files) {
      const role = roleOf(file.path, file.exports);
      const origin = `pages/${file.path}`;
      if (!role) continue;
      const folder = this.folder(folderOf(file.path));
      if (role === "page" || role === "endpoint") {
        this.add({ path: new Pattern(patternOfFile(file.path), origin), kind: role, file, folder, origin });
        continue;
      }
      const twin = special.get(`${folderOf(file.path)}/${role}`);
      if (twin) throw new Error(`${twin} and ${origin} conflict. Keep one of them.`);
      special.set(`${folderOf(file.path)}/${role}`, origin);
      if (role === "document") this.document = file;
      else if (role !== "app") folder[role] = file;
    }
    for (const route of codeRoutes) this.add(fromCode(route));
    this.paths = this.routes
      .flatMap((route) =>
        (route.path instanceof Pattern ? route.path.variants : [route.path]).map((path) => ({ route, path })),
      )
      .sort(bySpecificity);
    this.routes.splice(0, this.routes.length, ...new Set(this.paths.map(({ route }) => route)));
  }

  private folder(path: string): Folder {
    let folder = this.folders.get(path);
    if (!folder) {
      const above = path ? this.folder(folderOf(path)).chain : [];
      folder = { pattern: new Pattern(patternOfFolder(path), `pages/${path}`), chain: [...above] };
      folder.chain.push(folder);
      this.folders.set(path, folder);
    }
    return folder;
  }

  private add(route: Route): void {
    const twin = this.routes.find((other) => conflict(other, route));
    if (twin) {
      throw new Error(
        `${twin.origin} and ${route.origin} conflict: both answer ${route.path instanceof Pattern && route.path.text}. ` +
          "Rename one, or give one a `params` export that narrows it.",
      );
    }
    const name = route.file.routeName;
    if (name !== undefined) {
      const namesake = this.named.get(name);
      if (namesake) throw new Error(`${namesake.origin} and ${route.origin} are both named "${name}".`);
      this.named.set(name, route);
    }
    this.routes.push(route);
  }

  /** `path` is canonical and without the base. Modules load only as far as their `params` must be looked at. */
  async match(path: string, method: string): Promise<Match> {
    const segments = path.split("/").filter(Boolean).map(decodeURIComponent);
    let refused: Match | undefined;
    for (const { route, path: own } of this.paths) {
      const params = own instanceof Pattern ? own.match(segments) : matchRegex(own, path);
      if (!params || (isNarrowed(route) && !fits(params, route, await moduleOf(route.file)))) continue;
      const match = { route, params, folders: route.folder?.chain ?? this.nearestFolder(segments).folders };
      const allow = methodsOf(route);
      if (method === SOCKET ? hasSocket(route) : allow.includes(method)) return match;
      refused = { ...(refused ?? match), allow: [...new Set([...(refused?.allow ?? []), ...allow])] };
      // Routes from code may share a path and divide its methods.
      if (route.folder) break;
    }
    return refused ?? this.nearestFolder(segments);
  }

  /** Whether a route with `SOCKET` has this path's shape. Unlike `match`, it loads no module, and so can tell at once. */
  mayHaveSocket(path: string): boolean {
    const segments = path.split("/").filter(Boolean).map(decodeURIComponent);
    return this.paths.some(({ route, path }) => hasSocket(route) && path instanceof Pattern && path.match(segments));
  }

  /** The deepest folder that a path lies in, so that even a 404 passes that folder's guard. */
  nearestFolder(segments: string[]): Match {
    let best = this.folder("");
    let matched = best.pattern;
    let params: Params = {};
    for (const folder of this.folders.values()) {
      for (const pattern of folder.pattern.variants) {
        const found = pattern.match(segments, true);
        const deeper = pattern.segments.length - matched.segments.length;
        if (!found || deeper < 0 || (!deeper && pattern.names.length >= matched.names.length)) continue;
        [best, matched, params] = [folder, pattern, found];
      }
    }
    return { route: undefined, params, folders: best.chain };
  }
}

function fromCode(route: CodeRoute): Route {
  const origin = `The route ${route.path} in pages/_app.ts`;
  if (!("page" in route) && typeof route.handler !== "function")
    throw new Error(`${origin} needs a handler or a page.`);
  const module: RouteModule =
    "page" in route
      ? { default: route.page, load: route.load, entries: route.entries, sitemap: route.sitemap }
      : Object.fromEntries((route.methods ?? ["GET"]).map((method) => [method.toUpperCase(), route.handler]));
  const file: PageFile = {
    path: "_app.ts",
    exports: Object.keys(module),
    routeName: route.name,
    load: async () => module,
    styles: () => [],
  };
  const path = typeof route.path === "string" ? new Pattern(route.path, origin) : route.path;
  return { path, kind: "page" in route ? "page" : "endpoint", file, folder: undefined, origin };
}

const PAGE_METHODS = ["GET", "HEAD", "POST"];

function methodsOf({ kind, file }: Route): string[] {
  if (kind === "page") return PAGE_METHODS;
  return METHODS.filter(
    (method) => file.exports.includes(method) || (method === "HEAD" && file.exports.includes("GET")),
  );
}

function hasSocket(route: Route): boolean {
  return route.file.exports.includes(SOCKET);
}

function isNarrowed(route: Route): boolean {
  return route.file.exports.includes("params");
}

function conflict(a: Route, b: Route): boolean {
  if (!(a.path instanceof Pattern && b.path instanceof Pattern) || a.path.shape !== b.path.shape) return false;
  if (a.path.names.length && (isNarrowed(a) || isNarrowed(b))) return false;
  return (!!a.folder && !!b.folder) || methodsOf(a).some((method) => methodsOf(b).includes(method));
}

function fits(params: Params, { path }: Route, module: RouteModule): boolean {
  return Object.entries(module.params ?? {}).every(([name, pattern]) => {
    if (!(name in params) && path instanceof Pattern && path.optional.includes(name)) return true;
    if (!(pattern instanceof RegExp) || !(name in params)) {
      throw new TypeError(
        `The \`params\` export must map this route's parameters to patterns, and "${name}" does not.`,
      );
    }
    return new RegExp(`^(?:${pattern.source})$`, pattern.flags.replace(/[gmy]/g, "")).test(params[name]);
  });
}

function matchRegex(regex: RegExp, path: string): Params | undefined {
  regex.lastIndex = 0;
  const found = regex.exec(path);
  if (!found) return undefined;
  const groups = Object.entries(found.groups ?? {}).filter(([, value]) => value !== undefined);
  try {
    return Object.fromEntries(groups.map(([name, value]) => [name, decodeURIComponent(value)]));
  } catch {
    // A group that ends inside an escape has not matched a whole character.
    return undefined;
  }
}

/** Static beats parameter beats regular expression beats rest, segment by segment. */
function bySpecificity(a: RoutePath, b: RoutePath): number {
  const ranks = ({ path }: RoutePath): number[] =>
    path instanceof Pattern ? path.segments.map(({ rank }) => rank) : [REST - 1];
  const [first, second] = [ranks(a), ranks(b)];
  for (let index = 0; index < Math.max(first.length, second.length); index++) {
    const difference = (first[index] ?? -1) - (second[index] ?? -1);
    if (difference) return difference;
  }
  const isVariant = ({ route, path }: RoutePath): number => Number(route.path !== path);
  const isNarrow = ({ route, path }: RoutePath): number =>
    Number(isNarrowed(route) && (path instanceof RegExp || path.names.length > 0));
  return isNarrow(b) - isNarrow(a) || isVariant(a) - isVariant(b);
}
