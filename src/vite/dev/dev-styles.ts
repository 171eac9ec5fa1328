import { type DevEnvironment, type EnvironmentModuleNode, isCSSRequest } from "vite";

/** The stylesheets that a loaded module imports, in the order of their imports, as URLs that Vite serves as plain CSS. */
export function devStyles(environment: DevEnvironment, file: string): string[] {
  const { moduleGraph, config } = environment;
  const seen = new Set<EnvironmentModuleNode>();
  const urls: string[] = [];
  function visit(module: EnvironmentModuleNode): void {
    if (seen.has(module)) return;
    seen.add(module);
    const source = module.file;
    // Outside the workspace, as in a linked package, Vite serves only what a module for the browser has imported.
    const isForBrowser = source && (isCSSRequest(module.url) || config.assetsInclude(source));
    const { allow } = config.server.fs;
    if (isForBrowser && !/[?&]raw\b/.test(module.url) && !allow.includes(source)) allow.push(source);
    if (!isCSSRequest(module.url)) module.importedModules.forEach(visit);
    else if (source && !/[?&](?:inline|raw|url)\b/.test(module.url)) {
      urls.push(config.base + servedPath(config.root, source));
    }
  }
  for (const module of moduleGraph.getModulesByFile(file) ?? []) visit(module);
  return urls;
}

/** Where Vite serves a file, without the base. */
export function servedPath(root: string, file: string): string {
  return encodeURI(file.startsWith(`${root}/`) ? file.slice(root.length + 1) : `@fs/${file.replace(/^\//, "")}`);
}
