import type { Component } from "../../../runtime/elements/node.ts";
import { PageHead } from "../../head/page-head.ts";
import { createShell, type Shell } from "../../head/shell.ts";
import { type HeadTag, headTag } from "../../head/tags.ts";
import { stylesOf } from "../../routing/page.ts";
import type { Site } from "../../routing/site.ts";
import { moduleOf } from "../../routing/types.ts";
import type { ViewFeature } from "../view/feature.ts";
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
  return view.feature(HeadSync).head.takeAll(defaultTags(view));
}

/** Keeps the browser's head up to date. Every view has it. */
export class HeadSync implements ViewFeature {
  readonly head: PageHead;
  private readonly view: View;

  constructor(view: View) {
    this.view = view;
    this.head = PageHead.createFor(view);
  }

  pageChanging(): void {
    this.head.invalidate();
  }

  patching(): void {
    const changes = this.head.changed && this.head.takeChanges(defaultTags(this.view));
    if (changes) this.view.callFirst("head", ...changes);
  }
}
