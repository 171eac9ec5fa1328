import { addHook, currentComponent, type Hook, nextHook } from "../../runtime/instance.ts";
import type { MountedComponent } from "../../runtime/mounted.ts";
import type { Child } from "../../runtime/node.ts";
import { renderOnce } from "../../runtime/render-to-string.ts";
import type { Host } from "../../runtime/tree.ts";
import { flatten, type HeadTag, toTags } from "./tags.ts";

/** A host that has a document's head to fill. */
export interface HeadHost extends Host {
  readonly page: { readonly url: URL };
  heads: Map<MountedComponent, HeadTag[]> | undefined;
  headChanged: boolean;
}

/**
 * Puts its children into the document's head, from anywhere in the tree. Where two say the same thing, the deeper one
 * wins. `<html>` and `<body>` in it set attributes.
 *
 * @example
 * <Head>
 *   <title>{unread} unread</title>
 *   <html lang="de" />
 * </Head>
 */
export function Head({ children }: { children?: Child }): Child {
  const component = currentComponent("Head");
  const host = component.tree.host as HeadHost;
  // Outside a page, as in `renderToString`, there is no head.
  if (!("heads" in host)) return null;
  // A component inside another Head may have a Head of its own, whose tags are simply part of the outer one's.
  if (component.tree.renderedBy?.type === Head) return children;
  if (!nextHook<Hook>("Head")) {
    addHook<Hook>({
      kind: "Head",
      dispose() {
        host.heads?.delete(component);
        host.headChanged = true;
      },
    });
  }
  host.heads ??= new Map();
  host.heads.set(component, toTags(renderOnce(children, flatten, component)));
  host.headChanged = true;
  return null;
}

/** The tags of every mounted `Head`, the deepest last. */
export function headSources({ heads }: HeadHost): HeadTag[][] {
  return heads ? [...heads].sort(([a], [b]) => a.depth - b.depth).map(([, tags]) => tags) : [];
}
