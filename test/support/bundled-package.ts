import { execFileSync } from "node:child_process";
import { cpSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import MagicString from "magic-string";
import { build, Visitor } from "vite";
import { repository } from "./app-folder.ts";

const BUNDLED = /^lib\/(?:src|runtime)\/.*\.js$/;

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
  // Node saves bytecode when a process exits, and most servers are killed.
  execFileSync(process.execPath, ["--eval", 'import("pagewire"); import("pagewire/server")'], { cwd: folder });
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
  return [...exported, ...started].filter((file) => BUNDLED.test(file));
}
