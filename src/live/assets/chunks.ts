import type { Template } from "../../../runtime/elements/template.ts";
import { addHook, currentComponent, nextHook } from "../../../runtime/hooks/call-component.ts";
import type { Hook } from "../../../runtime/tree/hook-types.ts";
import { ELEMENT, walk } from "../../../runtime/tree/nodes.ts";
import type { Page } from "../../routing/page.ts";
import type { View } from "../view/view.ts";

/** The chunks that a view's page needs before the user acts. The first HTML names them, and later ones are called for. */
export class Chunks {
  readonly names = new Set<string>();
  private readonly view: View;

  constructor(view: View) {
    this.view = view;
  }

  add(name: string): void {
    if (!this.names.has(name) && this.view.stage !== "answering") this.view.call(name);
    this.names.add(name);
  }
}

/** Has the browser load a chunk with the component. Outside a page, as in `renderToString`, there is none to load. */
export function useChunk(name: string): void {
  if (nextHook("useChunk")) return;
  addHook<Hook>({ kind: "useChunk" });
  (currentComponent("useChunk").tree.host as Partial<View>).feature?.(Chunks).add(name);
}

/** What the answer to a link or a submit may call for. Each would cost that answer another round trip. */
const FOR_NAVIGATION = ["navigation", "head", "cookies", "problem"];

/** What the first render does not show may come with any later one, and has to answer its first click at once. */
const SIGNS: [sign: RegExp, chunks: string[]][] = [
  [/\b(?:redirect|navigate|useSearchParam|session|cookies)\b/, FOR_NAVIGATION],
  [/\bduring\(/, ["actions"]],
  [/\buseForm\(/, ["focus"]],
  [/\bjs\.\w+\(|\bModal\b/, ["commands"]],
];

/**
 * The chunks that a page may come to need, told from the text of its code, or all that can be told so. A wrong guess costs
 * a round trip, or a few bytes.
 */
export function guessChunks(code?: string[]): string[] {
  return SIGNS.flatMap(([sign, chunks]) => (!code || code.some((text) => sign.test(text)) ? chunks : []));
}

const leadsAway = new WeakMap<Template, boolean>();

function hasLinkOrForm(view: View): boolean {
  let found = false;
  walk(view.tree.root, (node) => {
    if (found || node.kind !== ELEMENT) return !found;
    const { template } = node;
    if (!leadsAway.has(template)) leadsAway.set(template, /\["(?:a|area|form)",/.test(JSON.stringify(template.tree)));
    found = leadsAway.get(template) as boolean;
    return !found;
  });
  return found;
}

/** A page that has just gone live has nothing else to fetch. One that leads nowhere is spared the chunks for that. */
export function preloadChunks(view: View): void {
  const names = chunksOf(view.page);
  if (!names.has("navigation") && hasLinkOrForm(view)) for (const name of FOR_NAVIGATION) names.add(name);
  for (const name of names) view.call(name);
}

/** For a page that a navigation has led to. */
export function preloadNewChunks(view: View, previous: Page): void {
  const known = chunksOf(previous);
  for (const name of chunksOf(view.page)) if (!known.has(name) && !FOR_NAVIGATION.includes(name)) view.call(name);
}

function chunksOf({ layers }: Page): Set<string> {
  return new Set(layers.flatMap(({ file }) => file.chunks ?? []));
}
