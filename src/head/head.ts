import type { Child } from "../../runtime/elements/node.ts";
import { addHook, currentComponent, nextHook } from "../../runtime/hooks/call-component.ts";
import { renderOnce } from "../../runtime/html/render-to-string.ts";
import type { Hook } from "../../runtime/tree/hook-types.ts";
import { PageHead } from "./page-head.ts";
import { flatten, toTags } from "./tags.ts";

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
  const head = PageHead.of(component.tree.host);
  if (!head) return null;
  // A component inside another Head may have a Head of its own, whose tags are simply part of the outer one's.
  if (component.tree.renderedBy?.type === Head) return children;
  if (!nextHook<Hook>("Head")) addHook<Hook>({ kind: "Head", dispose: () => head.delete(component) });
  head.set(component, toTags(renderOnce(children, flatten, component)));
  return null;
}
