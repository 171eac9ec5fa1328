import { type DevEnvironment, type EnvironmentModuleNode, isCSSRequest } from "vite";

/** The stylesheets that a loaded module imports, in the order of their imports, as URLs that Vite serves as plain CSS. */
export function devStyles(environment: DevEnvironment, file: string): string[] {
  const { moduleGraph, config } = environment;
  const seen = new Set<EnvironmentModuleNode>();
  const urls: string[] = [];
  function visit(module: EnvironmentModuleNode): void {
    if (seen.has(module)) return;
    seen.add(module);
    if (!isCSSRequest(module.url)) module.importedModules.forEach(visit);
    else if (!/[?&](?:inline|raw|url)\b/.test(module.url)) {
      const isInRoot = module.file?.startsWith(`${config.root}/`);
      const path = isInRoot ? module.file?.slice(config.root.length + 1) : `@fs/${module.file?.replace(/^\//, "")}`;
      urls.push(`${config.base}${encodeURI(path as string)}`);
    }
  }
  for (const module of moduleGraph.getModulesByFile(file) ?? []) visit(module);
  return urls;
}
