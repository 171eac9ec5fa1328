import { readdirSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { defineConfig, minifySync, type Plugin } from "vite";

const root = fileURLToPath(new URL(".", import.meta.url));

/** Properties that only the client's own objects have. Never one that the DOM, the wire or an app knows. */
const PRIVATE = new RegExp(
  "^(?:inSpread|used|freeAt|delayed|running|typedIn|slowTimer|damaged|rebuilt|maxFrameBytes|checkpoint|started|" +
    "composing|latest|hole|fields|frame|sent|number|field|ready|parent)$",
);

/** The stylesheet of `pagewire/ui`, which becomes ui.css. Only a page that renders one of its components links to it. */
const UI_STYLES = 'import "./ui/index.css";';

/**
 * Each file in features/ with a default export becomes a chunk of that name. The bundler has to see them imported, so that
 * they share the main script's modules. The list is then taken out again, since the client imports them by name.
 */
function chunks(): Plugin {
  const names = readdirSync(`${root}features`).filter((name) =>
    readFileSync(`${root}features/${name}`, "utf8").includes("export default"),
  );
  const list = `globalThis.CHUNKS = [${names.map((name) => `() => import("./features/${name}")`)}];`;
  return {
    name: "chunks",
    transform: (code, id) => (id.endsWith("/client/main.ts") ? `${code}\n${list}\n${UI_STYLES}` : undefined),
    renderChunk: (code) => code.replace(/globalThis\.CHUNKS = \[[^\]]*];/, ""),
    generateBundle(_, bundle) {
      let cache: Record<string, string | false> | undefined;
      // Rolldown can shorten properties only in a single chunk. Here all share one table of short names.
      for (const chunk of Object.values(bundle)) {
        if (chunk.type !== "chunk") continue;
        const result = minifySync(chunk.fileName, chunk.code, {
          module: true,
          mangleProps: { include: PRIVATE, cache },
        });
        if (result.errors.length) throw new Error(result.errors[0].message);
        chunk.code = result.code;
        cache = result.mangleCache;
      }
    },
  };
}

/** Bundles the client into the package. It is the same for every app, in development and in production. */
export default defineConfig({
  root,
  logLevel: "warn",
  plugins: [chunks()],
  build: {
    outDir: "../lib/browser",
    emptyOutDir: true,
    target: "es2022",
    lib: { entry: "main.ts", formats: ["es"], cssFileName: "ui" },
    // The first with light-dark(), whose stand-in would not follow an app's own `color-scheme`.
    cssTarget: ["chrome123", "firefox120", "safari17.5"],
    rolldownOptions: {
      preserveEntrySignatures: "allow-extension",
      output: { entryFileNames: "client.js", chunkFileNames: "[name].js", minify: true, comments: false },
    },
  },
});
