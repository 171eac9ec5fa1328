import { cpSync, existsSync, mkdirSync, mkdtempSync, writeFileSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";

export const repository = resolve(import.meta.dirname, "../..");

export type AppSource = {
  /** The name of a folder in test/fixtures. */
  fixture?: string;
  playground?: boolean;
  /** Contents by path from the app's root, alone or on top of the fixture. */
  files?: Record<string, string | Uint8Array>;
};

const defaultFiles = {
  "vite.config.ts": `import pagewire from "pagewire/vite";\n\nexport default { plugins: [pagewire()] };\n`,
  "tsconfig.json": JSON.stringify({ compilerOptions: { jsx: "react-jsx", jsxImportSource: "pagewire" } }),
};

/** Wraps the app's config: dev servers that run side by side would otherwise overwrite one dependency cache. */
export const devConfigFile = "vite.dev.config.ts";
const devConfig = `import config from "./vite.config.ts";

export default async (env) => ({
  cacheDir: import.meta.dirname + "/node_modules/.vite",
  ...(await (typeof config === "function" ? config(env) : config)),
});
`;

/**
 * Makes a private copy of an app. It lies inside the repository and has no package.json, so "pagewire" resolves
 * to this package. `folder` holds the Vite config, and `root` holds pages/.
 */
export function createAppFolder({ fixture, playground, files = {} }: AppSource) {
  const work = join(repository, "test/.work");
  mkdirSync(work, { recursive: true });
  const folder = mkdtempSync(join(work, "app-"));
  const root = playground ? join(folder, "playground") : folder;
  if (fixture) copy(join(repository, "test/fixtures", fixture), root);
  if (playground) {
    copy(join(repository, "playground"), root);
    copy(join(repository, "vite.config.ts"), join(folder, "vite.config.ts"));
  }
  for (const [path, content] of Object.entries(files)) writeNested(join(root, path), content);
  for (const [path, content] of Object.entries({ ...defaultFiles, [devConfigFile]: devConfig })) {
    if (!existsSync(join(folder, path))) writeNested(join(folder, path), content);
  }
  return { folder, root };
}

export function writeNested(path: string, content: string | Uint8Array) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, content);
}

function copy(from: string, to: string) {
  const generated = ["dist", "node_modules", ".pagewire"];
  cpSync(from, to, { recursive: true, filter: (path) => !generated.includes(basename(path)) });
}
