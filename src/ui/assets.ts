import { addHook, currentComponent, type Hook, nextHook } from "../../runtime/hooks/call-component.ts";
import { INTERNAL_PATH } from "../../runtime/protocol.ts";
import type { HeadSource } from "../head/page-head.ts";
import { headTag } from "../head/tags.ts";
import { View } from "../live/view/view.ts";

type Asset = "ui.css" | "tabs.js" | "menu.js" | "tooltip.js" | "floating.js";

/** Stands for all the components of a view that need one file, as a source of head tags above every `<Head>`. */
interface Users extends HeadSource {
  count: number;
}

const usersByView = new WeakMap<View, Partial<Record<Asset, Users>>>();

/**
 * Keeps a file of the client in the head while the component is mounted. A `<Head>` in each component would do the
 * same, but every render of a button would then merge the tags of every other.
 */
export function useAsset(asset: Asset): void {
  const { host: view } = currentComponent("pagewire/ui").tree;
  // Outside a page, as in `renderToString`, there is no head.
  if (!(view instanceof View) || nextHook<Hook>("useAsset")) return;
  const all = usersByView.get(view) ?? {};
  usersByView.set(view, all);
  all[asset] ??= { depth: -1, count: 0 };
  const users = all[asset];
  addHook<Hook>({
    kind: "useAsset",
    dispose() {
      if (--users.count === 0) view.head.delete(users);
    },
  });
  if (users.count++ > 0) return;
  const { base, clientVersion } = view.site.manifest;
  const url = `${base}${INTERNAL_PATH}${clientVersion}/${asset}`;
  view.head.set(users, [
    asset === "ui.css"
      ? headTag("link", { rel: "stylesheet", href: url })
      : headTag("script", { type: "module", src: url }),
  ]);
}
