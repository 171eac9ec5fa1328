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
  view.headHash = hash(JSON.stringify(tags)) >> 1;
  return tags;
}

/** Undefined if the browser has these already. */
export function changedHeadTags(view: View): HeadTag[] | undefined {
  const previous = view.headHash;
  const tags = headTags(view);
  return view.headHash === previous ? undefined : tags;
}
