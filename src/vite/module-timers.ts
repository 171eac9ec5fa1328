import type { Plugin } from "vite";

const KEY = "pagewire.moduleTimers";

type Start = (...args: never[]) => NodeJS.Timeout;

const running = new Map<string, Set<NodeJS.Timeout>>();
const loading = new Set<string>();

/** Called at the top of a module: stops what its last version started there, and gives it timers that are remembered. */
function begin(id: string): Record<string, Start> {
  for (const timer of running.get(id) ?? []) clearInterval(timer);
  const timers = new Set<NodeJS.Timeout>();
  running.set(id, timers);
  loading.add(id);
  const remembered =
    (name: "setInterval" | "setTimeout"): Start =>
    (...args) => {
      const timer = (globalThis[name] as Start)(...args);
      // A timer that a handler or an effect starts later has an owner of its own.
      if (loading.has(id)) timers.add(timer);
      return timer;
    };
  return { setInterval: remembered("setInterval"), setTimeout: remembered("setTimeout") };
}

/** In development, a timer that a module starts as it loads is stopped when the module loads again. */
export function moduleTimersPlugin(): Plugin {
  Object.assign(globalThis, { [Symbol.for(KEY)]: { begin, end: (id: string) => loading.delete(id) } });
  return {
    name: "pagewire:module-timers",
    apply: "serve",
    applyToEnvironment: ({ config }) => config.consumer === "server",
    transform: {
      filter: { id: { include: /\.m?[jt]sx?$/, exclude: /\/node_modules\// } },
      handler(code, id) {
        // A module that has a timer function of its own, by import or declaration, is left alone.
        const names = ["setInterval", "setTimeout"].filter(
          (name) =>
            code.includes(`${name}(`) && !new RegExp(`(?<!\\.)\\b${name}\\b(?!\\()|function\\s+${name}`).test(code),
        );
        if (!names.length && !running.has(id)) return undefined;
        const registry = `globalThis[Symbol.for("${KEY}")]`;
        const file = JSON.stringify(id);
        // On the first line, so that no other line moves and the source map holds.
        const top = `const { ${names} } = ${registry}.begin(${file});`;
        return { code: `${top}${code}\n;${registry}.end(${file});`, map: null };
      },
    },
  };
}
