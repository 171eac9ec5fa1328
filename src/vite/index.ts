import type { Plugin } from "vite";
import { PRIVATE_FOLDER } from "../app/secret.ts";
import { buildPlugin } from "./build-plugin.ts";
import { compilerPlugin } from "./compiler-plugin.ts";
import { devPlugin } from "./dev-plugin.ts";
import { moduleTimersPlugin } from "./module-timers.ts";

function configPlugin(): Plugin {
  return {
    name: "pagewire",
    config: () => ({
      appType: "custom",
      // The app's modules and the server must share one copy of the runtime, even where the package is linked.
      ssr: { external: ["pagewire"] },
      optimizeDeps: { entries: ["**/*.client.{ts,js}"] },
    }),
    configResolved({ base, server }) {
      if (!/^\/(?:[\w.~-]+\/)*$/.test(base))
        throw new Error(`Pagewire needs a base such as "/" or "/shop/", not "${base}".`);
      server.fs.deny.push(`**/${PRIVATE_FOLDER}/**`);
    },
  };
}

/**
 * Serves and builds the app in `pages/`.
 *
 * @example
 * export default defineConfig({ plugins: [pagewire()] });
 */
export default function pagewire(): Plugin[] {
  return [configPlugin(), compilerPlugin(), moduleTimersPlugin(), devPlugin(), buildPlugin()];
}
