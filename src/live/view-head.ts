import { hash } from "../../runtime/hash.ts";
import type { Component } from "../../runtime/node.ts";
import { headSources } from "../head/head.ts";
import { createShell, type Shell } from "../head/shell.ts";
import { type HeadTag, headTag, mergeTags } from "../head/tags.ts";
import { stylesOf } from "../routing/page.ts";
import type { Site } from "../routing/site.ts";
import { moduleOf } from "../routing/types.ts";
import type { View } from "./view.ts";

const shells = new WeakMap<Site, Shell>();

/** Renders the app's document. It has to be done before the site gets its first view. */
export async function prepareShell(site: Site): Promise<void> {
  const file = site.table.document;
  shells.set(site, createShell(file && ((await moduleOf(file)).default as Component<never>)));
}

export function shellOf(site: Site): Shell {
  return shells.get(site) as Shell;
}

/** The document's tags, the stylesheets of the page and its layouts, and the tags of each `<Head>`. */
export function headTags(view: View): HeadTag[] {
  const { site } = view;
  const urls = [...(site.table.document?.styles() ?? []), ...site.manifest.styles, ...stylesOf(view.page)];
  const styles = urls.map((href) => headTag("link", { rel: "stylesheet", href }));
  const tags = mergeTags([shellOf(site).tags, styles, ...headSources(view)]);
  view.headChanged = false;
  view.headHash = hash(JSON.stringify(tags.map((tag) => (isTitle(tag) ? tag.slice(0, 3) : tag)))) | 0;
  view.titleHash = hash(tags.find(isTitle)?.[3] ?? "") | 0;
  return tags;
}

function isTitle([, tag]: HeadTag): boolean {
  return tag === "title";
}

/** Sends the head if the browser's is out of date. A title may change with every event, and so goes alone if it can. */
export function sendHead(view: View): void {
  const { headHash, titleHash } = view;
  const tags = headTags(view);
  if (view.headHash !== headHash) view.callFirst("head", tags);
  else if (view.titleHash !== titleHash) view.callFirst("head", tags.filter(isTitle), true);
}
