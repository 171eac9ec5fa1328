import { resolve } from "node:path";
import type { Plugin } from "vite";
import { loadApp } from "../server/load-app.ts";
import { containStrayErrors } from "../server/stray-errors.ts";

/** Has `vite preview` run the build, where it would serve its files, the server's code among them. */
export function previewPlugin(): Plugin {
  return {
    name: "pagewire:preview",
    async configurePreviewServer(preview) {
      const { root, build } = preview.config;
      process.setSourceMapsEnabled(true);
      const app = await loadApp(resolve(root, build.outDir));
      const undoContainment = containStrayErrors(() => undefined);
      preview.httpServer.on("upgrade", app.upgrade);
      const close = preview.close.bind(preview);
      preview.close = () => app.close().finally(undoContainment).finally(close);
      preview.middlewares.use((request, response) => app.handle(request, response));
    },
  };
}
