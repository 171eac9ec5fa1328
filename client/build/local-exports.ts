import MagicString from "magic-string";
import { type ESTree, parseSync, type Rolldown } from "vite";

const MAIN = "client.js";

function nameOf(node: ESTree.ModuleExportName): string {
  return node.type === "Literal" ? node.value : node.name;
}

/** Gives, for each name that was exported, the one that is now. */
function renameExports(main: Rolldown.OutputChunk): Map<string, string> {
  const output = new MagicString(main.code);
  const locals = new Map<string, string>();
  for (const node of parseSync(MAIN, main.code).program.body) {
    if (node.type !== "ExportNamedDeclaration") continue;
    for (const { exported, local } of node.specifiers) locals.set(nameOf(exported), nameOf(local));
    output.update(node.start, node.end, `export{${[...new Set(locals.values())].sort()}};`);
  }
  main.code = output.toString();
  return locals;
}

function renameImports(chunk: Rolldown.OutputChunk, locals: Map<string, string>): void {
  const output = new MagicString(chunk.code);
  for (const node of parseSync(chunk.fileName, chunk.code).program.body) {
    if (node.type !== "ImportDeclaration" || node.source.value !== `./${MAIN}`) continue;
    for (const specifier of node.specifiers) {
      if (specifier.type !== "ImportSpecifier") continue;
      const { start, end, imported, local } = specifier;
      output.update(start, end, `${locals.get(nameOf(imported))} as ${local.name}`);
    }
  }
  chunk.code = output.toString();
}

/**
 * The bundler and the minifier each pick short names, so the main script ends with `export { a as b, … }` for all that chunks
 * use. Without the second names it is 200 gzipped bytes smaller, and neither tool has an option for that.
 */
export function exportByLocalNames(chunks: Rolldown.OutputChunk[]): void {
  const main = chunks.find(({ fileName }) => fileName === MAIN);
  if (!main) throw new Error(`The client's build has no ${MAIN}.`);
  const locals = renameExports(main);
  for (const chunk of chunks) renameImports(chunk, locals);
}
