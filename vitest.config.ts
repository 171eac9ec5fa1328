import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";
import { testingPlugin } from "./src/vite/testing-plugin.ts";

export default defineConfig({
  plugins: [testingPlugin()],
  oxc: { jsx: { runtime: "automatic", importSource: "pagewire" } },
  test: {
    include: ["test/**/*.test.{ts,tsx}"],
    exclude: ["**/node_modules/**", "test/fixtures/**", "test/.work/**", "test/bench/**"],
    globalSetup: "test/support/global-setup.ts",
    // Many tests spend their time waiting on a delaying proxy, so there are more workers than cores.
    maxWorkers: Math.min(availableParallelism() + 1, 6),
    testTimeout: 60_000,
    hookTimeout: 120_000,
    expect: { poll: { timeout: 20_000, interval: 20 } },
    // Node loads the compiled package, so tests and installed libraries share one copy of it.
    server: { deps: { external: [new RegExp(`^${escapePattern(import.meta.dirname)}/lib/`)] } },
  },
});

function escapePattern(text: string): string {
  return text.replace(/[^\w/]/g, "\\$&");
}
