import { relative } from "node:path";
import { normalizePath, type Plugin } from "vite";

const CLIENT_MODULE = /\.client\.[jt]s$/;

export function isClientModule(id: string): boolean {
  return CLIENT_MODULE.test(id) && !id.includes("/node_modules/");
}

/** How the server names a browser module. In development it is also its URL below the base. */
export function widgetName(root: string, file: string): string {
  const path = normalizePath(relative(root, file));
  return encodeURI(path.startsWith("../") ? `@fs/${file.replace(/^\//, "")}` : path);
}

/** On the server a `*.client.ts` module is only a reference, so neither it nor its imports run there. */
export function widgetsPlugin(): Plugin {
  return {
    name: "pagewire:widgets",
    enforce: "pre",
    load: {
      filter: { id: { include: CLIENT_MODULE, exclude: /\/node_modules\// } },
      handler(id) {
        const { consumer, root } = this.environment.config;
        return consumer === "server"
          ? `export default { module: ${JSON.stringify(widgetName(root, id))} };`
          : undefined;
      },
    },
    transform: {
      filter: { id: CLIENT_MODULE, code: "export default" },
      handler(code, id) {
        const { consumer, command, root, base } = this.environment.config;
        if (consumer === "server" || command === "build") return undefined;
        // An edit mounts the widget again, where Vite would reload the page and lose its state.
        const detail = `[${JSON.stringify(base + widgetName(root, id))}, edited.default]`;
        const announce = `edited && document.dispatchEvent(new CustomEvent("pagewire:widget-edited", { detail: ${detail} }))`;
        return { code: `${code}\n;import.meta.hot?.accept((edited) => ${announce});`, map: null };
      },
    },
  };
}
