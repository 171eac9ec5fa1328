import type { Plugin, ResolvedConfig } from "vite";
import { prepend } from "./prepend.ts";

/** The name of the global symbol under which a test file leaves its {@link TestProject}. */
export const TEST_PROJECT = "pagewire.test-project";

export interface TestProject {
  root: string;
  memo: boolean;
  /** Imports as the test file does. */
  load(file: string): Promise<unknown>;
}

export function isVitest({ plugins }: Pick<ResolvedConfig, "plugins">): boolean {
  return plugins.some(({ name }) => name.startsWith("vitest"));
}

/** Lends a test's own `import` to `visit`, so that the pages and the test share their modules and mocks. */
export function testingPlugin(memo = false): Plugin {
  return {
    name: "pagewire:testing",
    apply: "serve",
    transform: {
      filter: { id: { exclude: /\/node_modules\// }, code: /(?:from\s*|import\()["']pagewire\/testing["']/ },
      handler(code, id) {
        const config = this.environment.getTopLevelConfig();
        if (!/\.m?[jt]sx?$/.test(id) || !isVitest(config)) return undefined;
        const project = `{ root: ${JSON.stringify(config.root)}, memo: ${memo}, load: (file) => import(/* @vite-ignore */ file) }`;
        return prepend(`globalThis[Symbol.for("${TEST_PROJECT}")] = ${project};`, code);
      },
    },
  };
}
