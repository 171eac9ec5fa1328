import { existsSync, readFileSync, realpathSync } from "node:fs";
import { join } from "node:path";
import { normalizePath, parseSync } from "vite";
import { Source } from "../compiler/index.ts";
import { listFiles } from "../foundation/list-files.ts";
import { checkExports, mayHaveRole, roleOf } from "../routing/files.ts";

/** A file in `pages/` as its source describes it, without running it. */
export interface ScannedFile {
  /** Relative to `pages/`. */
  path: string;
  /** Absolute, with forward slashes and with symlinks resolved, as Vite names its module. */
  file: string;
  exports: string[];
  routeName?: string;
  /** Why it cannot be used. A build stops; in development only its own route fails. */
  error?: Error;
}

export function pagesFolder(root: string): string {
  const folder = join(root, "pages");
  if (existsSync(folder)) return folder;
  throw new Error(
    `There is no pages/ folder in ${root}. Create pages/index.tsx with:\n\n` +
      "  export default function Home() {\n    return <h1>Hello</h1>;\n  }\n",
  );
}

/** The app's own browser code, which every live page loads. */
export function clientEntry(root: string): string | undefined {
  const names = ["ts", "js"].map((extension) => normalizePath(join(root, "pages", `_app.client.${extension}`)));
  const found = names.find((name) => existsSync(name));
  return found && normalizePath(realpathSync(found));
}

const cache = new Map<string, { code: string; scanned: ScannedFile }>();

export function scanPages(root: string): ScannedFile[] {
  const folder = pagesFolder(root);
  return listFiles(folder)
    .filter(mayHaveRole)
    .sort()
    .map((path) => scanFile(path, normalizePath(realpathSync(join(folder, path)))))
    .filter(({ path, exports }) => roleOf(path, exports) !== undefined);
}

function scanFile(path: string, file: string): ScannedFile {
  const code = readFileSync(file, "utf8");
  const known = cache.get(`${path} ${file}`);
  if (known?.code === code) return known.scanned;
  // A file that does not parse keeps its route, so that its error shows there.
  const scanned: ScannedFile = { path, file, exports: known?.scanned.exports ?? (path.endsWith("x") ? [] : ["GET"]) };
  try {
    const source = new Source(code, file, `pages/${path}`);
    scanned.exports = exportsOf(source);
    checkExports(path, scanned.exports);
    if (scanned.exports.includes("name") && roleOf(path, scanned.exports)) scanned.routeName = routeNameOf(source);
  } catch (error) {
    scanned.error = error as Error;
  }
  cache.set(`${path} ${file}`, { code, scanned });
  return scanned;
}

function exportsOf({ file, code, name }: Source): string[] {
  const entries = parseSync(file, code).module.staticExports.flatMap((statement) => statement.entries);
  return entries
    .filter((entry) => !entry.isType)
    .map(({ exportName }) => {
      if (exportName.kind === "None") throw new Error(`${name} has an "export *". Name each export instead.`);
      return exportName.name ?? "default";
    });
}

function routeNameOf({ program, name }: Source): string {
  for (const statement of program.body) {
    if (statement.type !== "ExportNamedDeclaration" || statement.declaration?.type !== "VariableDeclaration") continue;
    for (const { id, init } of statement.declaration.declarations) {
      const value = init?.type === "TSAsExpression" ? init.expression : init;
      const isName = id.type === "Identifier" && id.name === "name";
      if (isName && value?.type === "Literal" && typeof value.value === "string") return value.value;
    }
  }
  throw new Error(`${name} must give its route's name as plain text: export const name = "profile";`);
}
