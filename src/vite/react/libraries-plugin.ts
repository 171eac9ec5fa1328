import { relative } from "node:path";
import type { Plugin } from "vite";

const RUN_REACT = "virtual:pagewire-run-react";

const MAKES_STORE = /\bfrom\s*["'](jotai|zustand|valtio|mobx|nanostores|@reduxjs\/toolkit)["'/]/;

/** `pagewire({ react: true })`: each module that may have JSX first makes Pagewire the renderer of React's components. */
export function librariesPlugin(): Plugin {
  const warned = new Set<string>();
  return {
    name: "pagewire:react",
    applyToEnvironment: ({ config }) => config.consumer === "server",
    resolveId: (id) => (id === RUN_REACT ? `\0${id}` : undefined),
    load: (id) =>
      id === `\0${RUN_REACT}`
        ? 'import React from "react";\nimport { _runReact } from "pagewire/react";\n_runReact(React);'
        : undefined,
    transform: {
      filter: { id: { include: /\.m?[jt]sx?$/, exclude: /\/node_modules\// } },
      handler(code, id) {
        const { root, command, logger } = this.environment.config;
        const [, store] = (command === "serve" && MAKES_STORE.exec(code)) || [];
        if (store && !warned.has(store)) {
          warned.add(store);
          logger.warn(
            `[pagewire] ${relative(root, id)} uses ${store} on the server, where a store at the top of a module is shared by ` +
              "all users. Give each view its own, through a provider in a layout.",
          );
        }
        return id.endsWith("x") ? { code: `${code}\n;import "${RUN_REACT}";`, map: null } : undefined;
      },
    },
  };
}
