import { readdirSync } from "node:fs";
import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";
import { BaseSequencer, type TestSpecification } from "vitest/node";
import { compilerPlugin } from "./src/vite/compiler-plugin.ts";
import { islandsPlugin } from "./src/vite/react/islands-plugin.ts";
import { testDomPlugin } from "./src/vite/react/test-dom-plugin.ts";
import { testingPlugin } from "./src/vite/testing-plugin.ts";
import {
  isSimulated,
  needsSystemTools,
  runsPagewire,
  sharesTestClient,
  usesTestClient,
} from "./test/support/test-kinds.ts";

const testFiles = readdirSync("test", { withFileTypes: true })
  .filter(({ name }) => ![".work", "fixtures", "bench"].includes(name))
  .flatMap((entry) =>
    entry.isDirectory()
      ? readdirSync(`test/${entry.name}`, { recursive: true }).map((name) => `test/${entry.name}/${name}`)
      : `test/${entry.name}`,
  )
  .filter((file) => /\.test\.tsx?$/.test(file));

/** These start a server for each test. */
const MANY_SERVERS = /^test\/(?:server\/(?:overload|crawlers|shutdown|first-day)|http\/endpoints)\./;

/** Vitest starts the largest files first. These run for much longer than their size suggests. */
const LONG =
  /\/test\/(?:package\/install|playground\/playground|client\/fields|react\/islands|server\/(?:crawlers|rolling)|recovery\/(?:simulation|releases))\./;

class LongFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]) {
    const isLong = ({ moduleId }: TestSpecification) => Number(LONG.test(moduleId));
    return (await super.sort(files)).sort((a, b) => isLong(b) - isLong(a));
  }
}

const SUITES: Record<string, ((file: string) => boolean) | undefined> = {
  quick: (file) => !needsSystemTools(file) && !MANY_SERVERS.test(file),
  // What stands on Node's own HTTP, streams, files, processes and heap.
  server: (file) =>
    /^test\/(?:server\/(?:crawlers|shutdown|first-day|workers)|http\/endpoints|transport\/limits|routing\/(?:routes|files)|values\/values)\./.test(
      file,
    ),
};

export default defineConfig(({ mode }) => {
  const files = testFiles.filter(SUITES[mode] ?? Boolean);
  const project = (
    name: string,
    takes: (file: string) => boolean,
    { inProcess = true, isolate = true, memo = false } = {},
  ) => ({
    // With `memo`, JSX is compiled as in a new app. Without it, JSX takes the way that other compilers' does.
    plugins: [islandsPlugin(), ...(memo ? [compilerPlugin(true)] : []), testingPlugin(memo), testDomPlugin()],
    oxc: { jsx: { runtime: "automatic" as const, importSource: "pagewire" } },
    test: {
      name,
      include: files.filter(takes),
      isolate,
      provide: { runsPagewire: inProcess, swapsMemo: mode === "server" || mode === "swap-memo" },
      testTimeout: 60_000,
      hookTimeout: 120_000,
      // Each look at a page costs CPU in three processes, which the other files could use.
      expect: { poll: { timeout: 20_000, interval: 50 } },
      // Node loads the compiled package, so tests and installed libraries share one copy of it.
      server: { deps: { external: [new RegExp(`^${escapePattern(import.meta.dirname)}/lib/`)] } },
    },
  });
  return {
    test: {
      globalSetup: "test/support/global-setup.ts",
      sequence: { sequencer: LongFirst },
      // Files wait for servers and timers much of the time, and most of all those without a browser.
      maxWorkers: mode === "quick" ? Math.min(availableParallelism() * 2, 8) : Math.min(availableParallelism() + 2, 6),
      // The long files come first. They share their processes, which saves loading Playwright for each.
      projects: [
        project("apps", (file) => !runsPagewire(file), { inProcess: false, isolate: false }),
        project("simulated", isSimulated, { isolate: false }),
        project("modules", (file) => runsPagewire(file) && !sharesTestClient(file) && !isSimulated(file)),
        project("modules with memo", (file) => usesTestClient(file) && !sharesTestClient(file), { memo: true }),
        project("pages", sharesTestClient, { isolate: false }),
        project("pages with memo", sharesTestClient, { isolate: false, memo: true }),
      ],
    },
  };
});

function escapePattern(text: string): string {
  return text.replace(/[^\w/]/g, "\\$&");
}
