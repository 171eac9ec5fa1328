import type { Child } from "../../runtime/elements/node.ts";
import { addHook, currentComponent, type Hook, nextHook } from "../../runtime/hooks/call-component.ts";
import { renderOnce } from "../../runtime/html/render-to-string.ts";
import type { Host } from "../../runtime/tree/tree.ts";
import type { PageHead } from "./page-head.ts";
import { flatten, toTags } from "./tags.ts";

/** A host that has a document's head to fill. */
export interface HeadHost extends Host {
  readonly page: { readonly url: URL };
  readonly head: PageHead;
}

export function hasHead(host: Host): host is HeadHost {
  return "head" in host;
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
  const { host } = component.tree;
  // Outside a page, as in `renderToString`, there is no head.
  if (!hasHead(host)) return null;
  // A component inside another Head may have a Head of its own, whose tags are simply part of the outer one's.
  if (component.tree.renderedBy?.type === Head) return children;
  if (!nextHook<Hook>("Head")) addHook<Hook>({ kind: "Head", dispose: () => host.head.delete(component) });
  host.head.set(component, toTags(renderOnce(children, flatten, component)));
  return null;
}
