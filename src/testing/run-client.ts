import { readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { Script } from "node:vm";
import { INTERNAL_PATH } from "../../runtime/protocol.ts";
import { CLIENT_FOLDER } from "../server/client-files.ts";
import type { PageWindow } from "./dom.ts";
import { islandModules, lendWindow } from "./islands.ts";

type Exports = Record<string, unknown>;
type Module = (link: (names: string[][]) => object, url: string, load: (path: string) => Promise<Exports>) => Exports;

const scripts = new Map<string, Script>();

/** `a as b,c` as `[["a", "b"], ["c", "c"]]`. */
function pairs(list = ""): string[][] {
  const entries = list.split(",").filter(Boolean);
  return entries.map((entry) => entry.trim().split(" as ")).map(([from, to = from]) => [from, to]);
}

/**
 * Node runs ES modules in another context only behind a flag, so each file of the bundle becomes a function. The bundler
 * writes at most one import, of the main script, and one export. Getters keep both live.
 */
function scriptOf(name: string): Script {
  const known = scripts.get(name);
  if (known) return known;
  const filename = join(CLIENT_FOLDER, name);
  const parts = /^(?:import\s*\{([^}]*)\}\s*from\s*"\.\/client\.js";)?(.*?)(?:export\s*\{([^}]*)\};?)?\s*$/s;
  const [, imports, body, exports] = parts.exec(readFileSync(filename, "utf8")) as string[];
  const code = body.replaceAll("import.meta.url", "$$url").replace(/\bimport\(/g, "$$load(");
  const getters = pairs(exports).map(([local, exported]) => `get ${exported}() { return ${local} }`);
  const run = `(() => { "use strict"; ${code}\n;return { ${getters} } })()`;
  // Reading another context's globals is slow, and the client reads these for each node that it touches.
  const globals = "const { document, HTMLFormElement, Object, Proxy, Reflect } = globalThis;";
  const source = `(($link, $url, $load) => { ${globals} with ($link(${JSON.stringify(pairs(imports))})) return ${run} })`;
  const script = new Script(source, { filename });
  scripts.set(name, script);
  return script;
}

/**
 * Runs the scripts of Pagewire's own that a page names, now or later. Each window gets its own instances. With `download`,
 * a chunk that is asked for later runs only once the promise for its URL has resolved.
 */
export function runClient(window: PageWindow, download?: (url: string) => Promise<void>): void {
  const { document } = window;
  const urls = (): string[] =>
    Array.from(document.head.querySelectorAll<HTMLScriptElement>(`script[src^="/${INTERNAL_PATH}"]`), ({ src }) => src);
  const url = urls().find((each) => each.endsWith("/client.js")) ?? "";
  const modules = new Map<string, Exports>();

  const main = (): Exports => modules.get("client.js") ?? evaluate(url);

  function link(names: string[][]): object {
    const scope = Object.create(null);
    for (const [from, to] of names) Object.defineProperty(scope, to, { get: () => main()[from] });
    return scope;
  }

  function evaluate(address: string): Exports {
    const name = basename(address.split("?")[0]);
    const exports = modules.get(name) ?? (scriptOf(name).runInContext(window) as Module)(link, address, load);
    modules.set(name, exports);
    return exports;
  }

  async function load(path: string): Promise<Exports> {
    const island = islandModules.get(path.slice(1));
    if (island) lendWindow(window);
    // The app's other browser modules do not run here, so a widget stays as it is before its code has come.
    if (!path.startsWith(".")) return (island as Exports | undefined) ?? new Promise(() => undefined);
    const { href } = new URL(path, url);
    // Also with no download, since the main script may ask for a chunk before it has run to its end.
    await download?.(href);
    return evaluate(href);
  }

  function runAdded(): void {
    for (const each of urls()) {
      if (download)
        download(each).then(
          () => evaluate(each),
          () => undefined,
        );
      else evaluate(each);
    }
  }

  for (const each of urls()) evaluate(each);
  new window.MutationObserver(runAdded).observe(document.head, { childList: true });
}
