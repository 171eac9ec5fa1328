import type { Component } from "../../runtime/elements/node.ts";
import { peekComponent } from "../../runtime/hooks/call-component.ts";
import { INTERNAL_PATH, type StandaloneChunk } from "../../runtime/protocol.ts";
import { COMPONENT, walk } from "../../runtime/tree/nodes.ts";
import type { HeadSource } from "../head/page-head.ts";
import { headTag } from "../head/tags.ts";
import { HeadSync } from "../live/assets/head.ts";
import type { ViewFeature } from "../live/view/feature.ts";
import { View } from "../live/view/view.ts";

type Asset = "ui.css" | StandaloneChunk;

/** The kinds of component that have asked for one file, as a source of head tags above every `<Head>`. */
interface Users extends HeadSource {
  readonly types: Set<Component<never>>;
}

class Assets implements ViewFeature {
  private readonly view: View;
  private readonly inUse = new Map<Asset, Users>();
  private path: string;

  constructor(view: View) {
    this.view = view;
    this.path = view.page.url.pathname;
  }

  add(asset: Asset, type: Component<never>): void {
    if (this.inUse.get(asset)?.types.add(type)) return;
    const { base, clientVersion } = this.view.site.manifest;
    const url = `${base}${INTERNAL_PATH}${clientVersion}/${asset}`;
    const users = { depth: -1, types: new Set([type]) };
    this.inUse.set(asset, users);
    this.view
      .feature(HeadSync)
      .head.set(users, [
        asset === "ui.css"
          ? headTag("link", { rel: "stylesheet", href: url })
          : headTag("script", { type: "module", src: `${url}.js` }),
      ]);
  }

  /** Another page keeps only the files that it needs. */
  rendered(): void {
    const { page, tree } = this.view;
    if (page.url.pathname === this.path || tree.waits?.size) return;
    const mounted = new Set<Component<never>>();
    this.path = page.url.pathname;
    walk(tree.root, (node) => node.kind !== COMPONENT || mounted.add(node.type));
    for (const [asset, users] of this.inUse) {
      if ([...users.types].some((type) => mounted.has(type))) continue;
      this.inUse.delete(asset);
      this.view.feature(HeadSync).head.delete(users);
    }
  }
}

/** Has the component's page load a file of the client. It takes no hook, since a table may have thousands of buttons. */
export function useAsset(asset: Asset): void {
  const component = peekComponent("pagewire/ui");
  const { host, renderedBy } = component.tree;
  // Outside a page, as in `renderToString`, there is no head.
  if ((!renderedBy && component.rendered) || !(host instanceof View)) return;
  if (asset !== "ui.css" && host.page.mode !== "static") host.requireChunk(asset);
  else host.feature(Assets).add(asset, (renderedBy ?? component).type);
}
