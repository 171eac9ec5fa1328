import { resolve } from "node:path";
import type { Plugin } from "vite";
import { loadEnvFiles } from "../foundation/env-files.ts";

/** Gives the app's server code its `.env` files. Vite itself passes on only the variables that are for the browser. */
export function envPlugin(): Plugin {
  const warnings: string[] = [];
  return {
    name: "pagewire:env",
    config: {
      // Before Vite reads the same files, since it prefers what `process.env` still has from before a restart.
      order: "post",
      handler({ root = ".", envDir = ".", mode: chosen }, { mode }) {
        // A test must not reach the database or the Redis that development uses unless it asks to.
        if (envDir === false || (process.env.VITEST && mode === "test")) return;
        loadEnvFiles(resolve(root, envDir), chosen ?? mode, (message) => warnings.push(message));
      },
    },
    configResolved({ logger }) {
      for (const message of warnings.splice(0)) logger.warnOnce(message);
    },
  };
}
