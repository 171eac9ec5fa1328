import type { Template } from "../../../runtime/elements/template.ts";
import { addHook, currentComponent, nextHook } from "../../../runtime/hooks/call-component.ts";
import type { ChunkName } from "../../../runtime/protocol.ts";
import type { Hook } from "../../../runtime/tree/hook-types.ts";
import { ELEMENT, FOLD, walk } from "../../../runtime/tree/nodes.ts";
import type { Page } from "../../routing/page.ts";
import { View } from "../view/view.ts";
import { readTemplate, readValue } from "../wire/required-chunks.ts";

/** Has the browser run a chunk before the component shows. Outside a page, as in `renderToString`, there is none to run. */
export function useChunk(name: ChunkName): void {
  if (nextHook("useChunk")) return;
  addHook<Hook>({ kind: "useChunk" });
  const { host } = currentComponent("useChunk").tree;
  if (host instanceof View) host.requireChunk(name);
}

/** Requires all that the markup of a page's first HTML needs. `markers` is their JSON. */
export function requireChunksOfHtml(view: View, markers: string): void {
  const need = (chunk: ChunkName): unknown => view.chunks.add(chunk);
  const templates = new Set<Template>();
  const shapes = new Set<object>();
  walk(view.tree.root, (node) =>
    node.kind === FOLD
      ? !shapes.has(node.shape) && shapes.add(node.shape)
      : node.kind !== ELEMENT || templates.add(node.template),
  );
  for (const { tree } of templates) readTemplate(tree, need);
  readValue(JSON.parse(markers), need);
}

/** Saves a round trip later on, by fetching what the build has found that the page's code can come to need. */
export function preloadChunks(view: View, previous?: Page): void {
  const known = previous && chunksOfCode(previous);
  for (const name of chunksOfCode(view.page)) if (!known?.has(name)) view.call(name);
}

function chunksOfCode({ layers }: Page): Set<ChunkName> {
  return new Set(layers.flatMap(({ file }) => file.chunks ?? []));
}
