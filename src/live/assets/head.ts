import type { Component } from "../../../runtime/elements/node.ts";
import { createShell, type Shell } from "../../head/shell.ts";
import { type HeadTag, headTag } from "../../head/tags.ts";
import { stylesOf } from "../../routing/page.ts";
import type { Site } from "../../routing/site.ts";
import { moduleOf } from "../../routing/types.ts";
import type { View } from "../view/view.ts";

const shells = new WeakMap<Site, Shell>();

/** Renders the app's document. It has to be done before the site gets its first view. */
export async function prepareShell(site: Site): Promise<void> {
  const file = site.table.document;
  shells.set(site, createShell(file && ((await moduleOf(file)).default as Component<never>)));
}

export function shellOf(site: Site): Shell {
  return shells.get(site) as Shell;
}

/** The document's tags, and the stylesheets of the page and its layouts. */
function defaultTags({ site, page }: View): HeadTag[][] {
  const urls = [...(site.table.document?.styles() ?? []), ...site.manifest.styles, ...stylesOf(page)];
  return [shellOf(site).tags, urls.map((href) => headTag("link", { rel: "stylesheet", href }))];
}

/** The whole head, for the first HTML. */
export function headTags(view: View): HeadTag[] {
  return view.head.takeAll(defaultTags(view));
}

/** Sends the head if the browser's is out of date. */
export function sendHead(view: View): void {
  const changes = view.head.takeChanges(defaultTags(view));
  if (changes) view.callFirst("head", ...changes);
}
