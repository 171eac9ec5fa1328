import { basename } from "node:path";
import { isCSSRequest, type Plugin } from "vite";

const NOT_A_SHEET = /[?&](?:inline|raw|url)\b/;

/**
 * Finds the built stylesheets of each module of the server, in the order of its imports, as development links them.
 * The order of chunks will not do: a shared component's chunk comes before the reset that the page imported first.
 */
export function builtStyles(): { plugin: Plugin; stylesOf(file: string): string[] } {
  const imports = new Map<string, readonly string[]>();
  const sheets = new Map<string, string[]>();
  const groups = new Map<string, string>();

  /** Plain stylesheets decide by their order, so each stays a file. CSS modules are many, and share their chunk's. */
  function name(id: string): string | undefined {
    if (!isCSSRequest(id) || NOT_A_SHEET.test(id) || id.includes(".module.")) return undefined;
    const own = basename(id).replace(/\..*/, "");
    const namesakes = [...groups.values()].filter((taken) => taken.split("~")[0] === own).length;
    if (!groups.has(id)) groups.set(id, namesakes ? `${own}~${namesakes}` : own);
    return groups.get(id);
  }

  function stylesOf(file: string): string[] {
    const seen = new Set<string>();
    function visit(id: string): string[] {
      if (seen.has(id)) return [];
      seen.add(id);
      return sheets.get(id) ?? imports.get(id)?.flatMap(visit) ?? [];
    }
    return [...new Set(visit(file))];
  }

  const plugin: Plugin = {
    name: "pagewire:built-styles",
    apply: "build",
    sharedDuringBuild: true,
    applyToEnvironment: ({ name }) => name === "ssr",
    outputOptions(options) {
      const given = typeof options.codeSplitting === "object" ? options.codeSplitting : {};
      return {
        ...options,
        codeSplitting: { ...given, groups: [{ name, debugName: "stylesheets" }, ...(given.groups ?? [])] },
      };
    },
    generateBundle: {
      // Before Vite dissolves the chunks that hold nothing but CSS.
      order: "pre",
      handler(_, bundle) {
        for (const id of this.getModuleIds()) {
          const { importedIds = [], dynamicallyImportedIds = [] } = this.getModuleInfo(id) ?? {};
          // Lazy imports count too: their CSS has no other way in.
          imports.set(id, [...importedIds, ...dynamicallyImportedIds]);
        }
        for (const chunk of Object.values(bundle)) {
          if (chunk.type !== "chunk") continue;
          const own = chunk.moduleIds.filter((id) => isCSSRequest(id) && !NOT_A_SHEET.test(id));
          for (const id of own) sheets.set(id, [...(chunk.viteMetadata?.importedCss ?? [])]);
        }
      },
    },
  };
  return { plugin, stylesOf };
}
