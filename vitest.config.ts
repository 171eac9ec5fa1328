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
    // One file can run a browser and several servers, so more workers than cores save little and cause timeouts.
    maxWorkers: Math.min(availableParallelism(), 4),
    // Browsers, file watchers and processes race on a loaded machine. Each retry shows in the report.
    retry: process.env.CI ? 1 : 0,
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
