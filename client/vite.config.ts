import { fileURLToPath } from "node:url";
import { defineConfig } from "vite";

/** Bundles the client into the package. It is the same for every app, in development and in production. */
export default defineConfig({
  root: fileURLToPath(new URL(".", import.meta.url)),
  logLevel: "warn",
  build: {
    outDir: "../lib/browser",
    emptyOutDir: true,
    target: "es2022",
    lib: { entry: "main.ts", formats: ["es"] },
    rolldownOptions: {
      preserveEntrySignatures: "allow-extension",
      output: { entryFileNames: "client.js", chunkFileNames: "[name].js", minify: true },
    },
  },
});
