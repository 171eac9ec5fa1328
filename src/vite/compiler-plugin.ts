import { relative } from "node:path";
import { normalizePath, type Plugin } from "vite";
import { compile } from "../compiler/index.ts";

/** Compiles the app's JSX to templates, before Vite strips the types. */
export function compilerPlugin(memo = false): Plugin {
  return {
    name: "pagewire:compiler",
    enforce: "pre",
    applyToEnvironment: ({ config }) => config.consumer === "server",
    transform: {
      filter: { id: { include: /\.(?:[jt]sx|m?[jt]s)$/, exclude: /\/node_modules\/.*\.m?js$/ } },
      handler(code, id) {
        const { root, command } = this.environment.config;
        return compile(code, id, { dev: command === "serve", memo, name: normalizePath(relative(root, id)) });
      },
    },
  };
}
