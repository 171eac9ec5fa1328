import type { Template } from "../../../runtime/elements/template.ts";
import { addHook, currentComponent, nextHook } from "../../../runtime/hooks/call-component.ts";
import { type ChunkName, PRELOAD, REQUIRE } from "../../../runtime/protocol.ts";
import type { Hook } from "../../../runtime/tree/hook-types.ts";
import { ELEMENT, walk } from "../../../runtime/tree/nodes.ts";
import type { Page } from "../../routing/page.ts";
import { View } from "../view/view.ts";
import { readTemplate, readValue } from "../wire/required-chunks.ts";

/** The chunks that a view's components have asked for. Each comes with the first HTML, or with the patch that needs it. */
export class Chunks {
  readonly names = new Set<ChunkName>();
  private readonly view: View;

  constructor(view: View) {
    this.view = view;
  }

  add(name: ChunkName): void {
    if (!this.names.has(name) && this.view.stage !== "answering") this.view.after(REQUIRE, name);
    this.names.add(name);
  }
}

/** Has the browser run a chunk before the component shows. Outside a page, as in `renderToString`, there is none to run. */
export function useChunk(name: ChunkName): void {
  if (nextHook("useChunk")) return;
  addHook<Hook>({ kind: "useChunk" });
  const { host } = currentComponent("useChunk").tree;
  if (host instanceof View) host.feature(Chunks).add(name);
}

/** All that a page's first HTML needs. `markers` is their JSON. */
export function chunksOfHtml(view: View, markers: string): Set<ChunkName> {
  const chunks = new Set(view.peekFeature(Chunks)?.names);
  const need = (chunk: ChunkName): unknown => chunks.add(chunk);
  const templates = new Set<Template>();
  walk(view.tree.root, (node) => node.kind !== ELEMENT || templates.add(node.template));
  for (const { tree } of templates) readTemplate(tree, need);
  readValue(JSON.parse(markers), need);
  return chunks;
}

/** Saves a round trip later on, by fetching what the build has found that the page's code can come to need. */
export function preloadChunks(view: View, previous?: Page): void {
  const known = previous && chunksOfCode(previous);
  for (const name of chunksOfCode(view.page)) if (!known?.has(name)) view.after(PRELOAD, name);
}

function chunksOfCode({ layers }: Page): Set<ChunkName> {
  return new Set(layers.flatMap(({ file }) => file.chunks ?? []));
}
