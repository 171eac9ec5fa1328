import { execFileSync } from "node:child_process";
import { cpSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join, relative } from "node:path";
import MagicString from "magic-string";
import { build, Visitor } from "vite";
import { repository } from "./app-folder.ts";

const BUNDLED = /^lib\/(?:src|runtime)\/.*\.js$/;

/** Tests start these many times, from the same path in the copy. */
const TEST_SCRIPTS = ["test/channels/peer.js"];

/**
 * Writes a copy of the compiled package into `folder`, with its hundreds of modules joined into a few. Finding those
 * modules is half of the time that a server takes to start, and a run starts hundreds of servers.
 */
export async function bundlePackage(folder: string) {
  for (const name of ["lib", "package.json"]) {
    const filter = (path: string) => !BUNDLED.test(relative(repository, path));
    cpSync(join(repository, name), join(folder, name), { recursive: true, filter });
  }
  await build({
    configFile: false,
    root: repository,
    logLevel: "error",
    plugins: [
      {
        name: "keep-module-urls",
        transform: {
          filter: { code: "import.meta.url" },
          // A module finds files from its own place, which a shared chunk does not have.
          handler(code, id) {
            const output = new MagicString(code);
            const url = `new URL(PACKAGE_ROOT + ${JSON.stringify(relative(repository, id))}, import.meta.url).href`;
            new Visitor({
              MetaProperty: ({ start, end }) => void output.overwrite(start, end, `({ url: ${url} })`),
            }).visit(this.parse(code));
            return output.toString();
          },
        },
        renderChunk: (code, { fileName }) =>
          code.replaceAll("PACKAGE_ROOT", JSON.stringify(`${relative(dirname(fileName), ".")}/`)),
      },
    ],
    build: {
      ssr: true,
      outDir: folder,
      emptyOutDir: false,
      copyPublicDir: false,
      rolldownOptions: {
        input: Object.fromEntries(entryPoints().map((file) => [file.slice(0, -".js".length), join(repository, file)])),
        external: (id) => /^[@\w]/.test(id),
        treeshake: false,
        output: { entryFileNames: "[name].js", chunkFileNames: "lib/chunks/[name]-[hash].js" },
      },
    },
  });
  await bundleRedisClient(join(folder, "node_modules/redis"));
  // Node saves bytecode when a process exits, and most servers are killed.
  const script = 'for (const name of ["pagewire", "pagewire/server", "pagewire/ui", "redis", "zod"]) import(name)';
  execFileSync(process.execPath, ["--eval", script], { cwd: folder });
}

/** It has about a thousand modules. */
async function bundleRedisClient(outDir: string) {
  const input = createRequire(import.meta.url).resolve("redis");
  await build({
    configFile: false,
    root: repository,
    logLevel: "error",
    ssr: { noExternal: /^(?:redis|@redis\/.*|cluster-key-slot)$/ },
    build: {
      ssr: input,
      outDir,
      copyPublicDir: false,
      rolldownOptions: { treeshake: false, output: { format: "cjs", entryFileNames: "bundle.cjs", exports: "auto" } },
    },
  });
  const names = Object.keys(createRequire(import.meta.url)(join(outDir, "bundle.cjs"))).filter(
    (name) => name !== "default",
  );
  writeFileSync(join(outDir, "index.mjs"), `import all from "./bundle.cjs";\nexport const { ${names} } = all;\n`);
  writeFileSync(join(outDir, "package.json"), '{ "name": "redis", "exports": "./index.mjs" }');
}

/** The package's exports, and the scripts that it starts as processes or threads. */
function entryPoints() {
  const { exports } = JSON.parse(readFileSync(join(repository, "package.json"), "utf8"));
  const exported = Object.values<{ default?: string }>(exports).map((files) => join(files.default ?? "."));
  const started = readdirSync(join(repository, "lib/src"), { recursive: true, encoding: "utf8" })
    .map((name) => join("lib/src", name))
    .filter((file) => BUNDLED.test(file))
    .flatMap((file) =>
      [...readFileSync(join(repository, file), "utf8").matchAll(/new URL\("(\.[^"]*\.js)", import\.meta\.url\)/g)].map(
        ([, path]) => join(dirname(file), path),
      ),
    );
  return [...[...exported, ...started].filter((file) => BUNDLED.test(file)), ...TEST_SCRIPTS];
}
