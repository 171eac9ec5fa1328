import { resolve } from "node:path";
import { normalizePath, type Plugin } from "vite";
import { loadEnvFiles, readEnvFiles } from "../foundation/env/files.ts";

/**
 * Reads the `.env` files in Vite's place. Vite would pass on only the variables that are for the browser, and its own
 * expansion never ends on a reference to a value with "$&" in it.
 */
export function envPlugin(): Plugin {
  const warnings: string[] = [];
  const warn = (message: string): void => void warnings.push(message);
  let folder: string | undefined;
  let values = new Map<string, string>();
  return {
    name: "pagewire:env",
    config: {
      // Once other plugins have chosen the folder and the mode.
      order: "post",
      handler({ root = ".", envDir = ".", mode: chosen }, { mode }) {
        if (envDir === false) return undefined;
        folder = resolve(root, envDir);
        // A test must not reach the database or the Redis that development uses unless it asks to.
        const read = process.env.VITEST && mode === "test" ? readEnvFiles : loadEnvFiles;
        values = read(folder, chosen ?? mode, warn);
        // Vite has set NODE_ENV by now, and learns in this way that a file asks for a development build.
        if (values.get("NODE_ENV")) process.env.VITE_USER_NODE_ENV ??= values.get("NODE_ENV");
        return { envDir: false };
      },
    },
    configResolved: {
      order: "pre",
      handler(config) {
        // Vite restarts when a file there changes, and the build records where it is.
        if (folder) Object.assign(config, { envDir: normalizePath(folder) });
        // Vite has found these in `process.env`, except in a test.
        const prefixes = [config.envPrefix ?? "VITE_"].flat();
        for (const [name, value] of values)
          if (prefixes.some((prefix) => name.startsWith(prefix))) config.env[name] ??= value;
        for (const message of warnings.splice(0)) config.logger.warnOnce(message);
      },
    },
  };
}
