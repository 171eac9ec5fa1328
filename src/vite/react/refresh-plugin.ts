import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { type Plugin, transformWithOxc } from "vite";
import { isVitest } from "../testing-plugin.ts";
import { widgetName } from "../widgets-plugin.ts";
import { hasReact, ISLAND_FILE } from "./island-files.ts";

export const REFRESH_MODULE = "virtual:pagewire-refresh";

/** The package is CommonJS, and belongs to Pagewire rather than to the app, so Vite's optimizer does not find it. */
function runtimeCode(): string {
  const folder = dirname(createRequire(import.meta.url).resolve("react-refresh/package.json"));
  const source = readFileSync(join(folder, "cjs/react-refresh-runtime.development.js"), "utf8");
  const runtime = source.replaceAll("process.env.NODE_ENV", '"development"');
  return `const exports = {};\n${runtime}\nexports.injectIntoGlobalHook(window);\nexport default exports;`;
}

/** React's Fast Refresh: an edit of an island, or of what it imports, keeps its state. */
export function refreshPlugin(): Plugin {
  return {
    name: "pagewire:refresh",
    apply: "serve",
    applyToEnvironment(environment) {
      const config = environment.getTopLevelConfig();
      return environment.config.consumer === "client" && !isVitest(config) && hasReact(config.root);
    },
    resolveId: (id) => (id === REFRESH_MODULE ? id : undefined),
    load: (id) => (id === REFRESH_MODULE ? runtimeCode() : undefined),
    transform: {
      filter: { id: { include: /\.[jt]sx$/, exclude: /\/node_modules\// } },
      async handler(source, id) {
        const { root, base } = this.environment.config;
        const { code, map } = await transformWithOxc(source, id, { lang: "jsx", jsx: { refresh: true } });
        const name = widgetName(root, id);
        // Declarations are hoisted, so at the end they shift no line.
        const tail = [
          `import _refresh from "${REFRESH_MODULE}";`,
          `function $RefreshReg$(type, key) { _refresh.register(type, ${JSON.stringify(name)} + key); }`,
          "function $RefreshSig$() { return _refresh.createSignatureFunctionForTransform(); }",
        ];
        if (ISLAND_FILE.test(id)) {
          const event = `new CustomEvent("pagewire:island-edited", { detail: [${JSON.stringify(base + name)}, edited] })`;
          tail.push(
            `import.meta.hot.accept((edited) => edited && document.dispatchEvent(${event}) && _refresh.performReactRefresh());`,
          );
        }
        return { code: `${code}\n${tail.join("\n")}`, map };
      },
    },
  };
}
