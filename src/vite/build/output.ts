import type { Rolldown, ViteBuilder } from "vite";

export type Output = (Rolldown.OutputChunk | Rolldown.OutputAsset)[];

export function outputOf(result: Awaited<ReturnType<ViteBuilder["build"]>>): Output {
  return ([result].flat() as Rolldown.RolldownOutput[]).flatMap(({ output }) => output);
}

export function chunkOf(output: Output, file: string): Rolldown.OutputChunk {
  const chunks = output.filter((item) => item.type === "chunk");
  const found =
    chunks.find((chunk) => chunk.facadeModuleId === file) ?? chunks.find((chunk) => chunk.moduleIds.includes(file));
  if (!found) throw new Error(`The build has no chunk for ${file}.`);
  return found;
}

/** What a chunk imports comes first, as it does in the source. Lazy imports count too: their CSS has no other way in. */
export function stylesOf(output: Output, chunk: Rolldown.OutputChunk, seen = new Set<string>()): string[] {
  const below = (names: string[]): string[] =>
    names.flatMap((name) => {
      const imported = output.find((item) => item.fileName === name);
      if (imported?.type !== "chunk" || seen.has(name)) return [];
      return stylesOf(output, imported, seen.add(name));
    });
  return [...below(chunk.imports), ...(chunk.viteMetadata?.importedCss ?? []), ...below(chunk.dynamicImports)];
}

/** A chunk, and all that load with it. */
export function withImports(output: Output, first: Rolldown.OutputChunk): Rolldown.OutputChunk[] {
  const chunks = new Set([first]);
  for (const { imports } of chunks) {
    for (const item of output) if (item.type === "chunk" && imports.includes(item.fileName)) chunks.add(item);
  }
  return [...chunks];
}
