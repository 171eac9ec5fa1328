import { jsx, jsxs } from "../../../runtime/create/jsx.ts";
import type { Child } from "../../../runtime/elements/node.ts";
import { Fragment } from "../../../runtime/elements/node.ts";
import { currentComponent } from "../../../runtime/hooks/call-component.ts";
import { Head } from "../head.ts";
import { PageHead } from "../page-head.ts";

/** What a typed helper renders. With no page around it, as in `_document.tsx`, the tags stay where it stands. */
export function inHead(tags: Child[]): Child {
  // As fixed children, which need no keys.
  const children = jsxs(Fragment, { children: tags });
  // Called rather than nested, so that a helper is as deep as a <Head> in its place would be.
  return PageHead.of(currentComponent("Head").tree.host) ? Head({ children }) : children;
}

/** No tag for an absent or empty value, so that a layout's can stand. */
export function meta(kind: "name" | "property", name: string, content: string | number | undefined): Child {
  return content === undefined || content === "" ? null : jsx("meta", { [kind]: name, content });
}

/** Crawlers take no relative URLs, so these are resolved against the page's, as a link would be. */
export function absolute(url: string | URL | undefined): string | undefined {
  if (url === undefined || url === "") return undefined;
  const base = currentComponent("Head").tree.host.page?.url;
  return URL.canParse(url, base) ? new URL(url, base).href : String(url);
}

export function isoDate(date: Date | string | undefined): string | undefined {
  return date instanceof Date ? date.toISOString() : date;
}

export function listOf<Item>(value: Item | readonly Item[] | undefined): readonly Item[] {
  if (value === undefined) return [];
  return Array.isArray(value) ? value : [value as Item];
}
