import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { type ESTree, normalizePath, type Plugin, parseSync, type ResolvedConfig, Visitor } from "vite";
import { errorFields } from "../foundation/error-fields.ts";
import { patternOfFile, roleOf } from "../routing/files.ts";
import { Pattern } from "../routing/pattern.ts";
import { pagesFolder, type ScannedFile, scanPages } from "./scan.ts";
import { isVitest } from "./testing-plugin.ts";

interface Declared {
  path: string;
  name: string | undefined;
}

const REACT_TYPES = `
declare module "pagewire" {
  interface ReactTypes {
    node: import("react").ReactNode;
    class: new (props: never, context: never) => import("react").Component<any, any>;
    handlers: import("react").DOMAttributes<any>;
    elements: import("react").JSX.IntrinsicElements[keyof import("react").JSX.IntrinsicElements];
  }
}
`;

/** Keeps `pages/_routes.d.ts` current, in development and at build. */
export function routeTypesPlugin(react: boolean): Plugin {
  return {
    name: "pagewire:route-types",
    buildApp: { order: "pre", handler: async ({ config }) => writeRouteTypes(config, react) },
    configureServer({ config, watcher }) {
      if (isVitest(config)) return;
      const folder = `${normalizePath(pagesFolder(config.root))}/`;
      writeRouteTypes(config, react);
      watcher.on("all", (_, file) => {
        if (normalizePath(file).startsWith(folder) && !file.endsWith(".d.ts")) writeRouteTypes(config, react);
      });
    },
  };
}

function writeRouteTypes({ root, logger }: ResolvedConfig, react: boolean): void {
  const file = join(root, "pages", "_routes.d.ts");
  if (!existsSync(join(root, "pages"))) return;
  try {
    const text = routeTypes(scanPages(root).flatMap(declaredIn)) + (react ? REACT_TYPES : "");
    // Writing the same text again would wake every watcher and type checker.
    if (!existsSync(file) || readFileSync(file, "utf8") !== text) writeFileSync(file, text);
  } catch (error) {
    // The app runs as well without its types, as from a read-only checkout.
    logger.warn(`Cannot update ${file}: ${errorFields(error).message}`);
  }
}

function declaredIn({ path, file, exports, routeName }: ScannedFile): Declared[] {
  const role = roleOf(path, exports);
  if (role === "app") return codeRoutes(file);
  return role === "page" || role === "endpoint" ? [{ path: patternOfFile(path), name: routeName }] : [];
}

/** From the source, since types taken from `_app.ts` itself would be circular as soon as a handler there used `href`. */
function codeRoutes(file: string): Declared[] {
  const found: Declared[] = [];
  new Visitor({
    ObjectExpression({ properties }) {
      const values = new Map<unknown, ESTree.Node>();
      for (const property of properties) {
        if (property.type !== "Property" || property.computed) continue;
        values.set(property.key.type === "Identifier" ? property.key.name : textOf(property.key), property.value);
      }
      const path = textOf(values.get("path"));
      if (path && (values.has("handler") || values.has("page"))) found.push({ path, name: textOf(values.get("name")) });
    },
  }).visit(parseSync(file, readFileSync(file, "utf8")).program);
  return found;
}

function textOf(node: ESTree.Node | undefined): string | undefined {
  if (node?.type === "TSAsExpression") return textOf(node.expression);
  return node?.type === "Literal" && typeof node.value === "string" ? node.value : undefined;
}

function routeTypes(routes: Declared[]): string {
  const types = new Map<string, string>();
  for (const { path, name } of routes) {
    let pattern: Pattern;
    try {
      pattern = new Pattern(path);
    } catch {
      // The route table reports it, with the file's name.
      continue;
    }
    const fields = pattern.names
      .map((param) => `${JSON.stringify(param)}${pattern.optional.includes(param) ? "?" : ""}: string`)
      .join("; ");
    const type = fields ? `{ ${fields} }` : "Record<never, string>";
    types.set(pattern.text, type);
    if (name !== undefined) types.set(name, type);
  }
  const lines = [...types.keys()].sort().map((id) => `    ${JSON.stringify(id)}: ${types.get(id)};\n`);
  return (
    '// Written by Pagewire from the files in this folder. Changes are overwritten.\nimport "pagewire";\n\n' +
    `declare module "pagewire" {\n  interface Routes {\n${lines.join("")}  }\n}\n`
  );
}
