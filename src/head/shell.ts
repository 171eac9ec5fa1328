import { VOID_TAGS } from "../../runtime/elements/attributes.ts";
import type { Component } from "../../runtime/elements/node.ts";
import { escapeAttribute, escapeText } from "../../runtime/escape.ts";
import { plainHtml, renderOnce } from "../../runtime/html/render-to-string.ts";
import { attributeHtml } from "../../runtime/html/template-program.ts";
import { jsx } from "../../runtime/jsx-runtime.ts";
import { randomId } from "../foundation/random-id.ts";
import { type Flat, flatten, type HeadTag, headTag, toTags } from "./tags.ts";

/** The document around every page. */
export interface Shell {
  /** Its head, which any `<Head>` overrides. */
  readonly tags: HeadTag[];
  /** The body's HTML before and after the page, split wherever the nonce goes. */
  readonly before: string[];
  readonly after: string[];
}

const DEFAULT_TAGS = [
  headTag("html", {}),
  headTag("body", {}),
  headTag("meta", { charset: "utf-8" }),
  headTag("meta", { name: "viewport", content: "width=device-width, initial-scale=1" }),
];

/** Renders `_document.tsx`, if the app has one. */
export function createShell(document: Component<never> | undefined): Shell {
  if (!document) return { tags: DEFAULT_TAGS, before: [], after: [] };
  const [children, nonce] = [randomId(), randomId()];
  const [nodes, markup] = renderOnce(
    jsx(document, { children, nonce }),
    (root) => [flatten(root), plainHtml(root)] as const,
  );
  const find = (list: (Flat | string)[] = [], tag: string): Flat | undefined =>
    list.find((node): node is Flat => typeof node !== "string" && node.tag === tag);
  const html = find(nodes, "html");
  const body = find(html?.children, "body");
  const parts = /<body[^>]*>(.*)<\/body>/s.exec(markup.replace(/<head[ >].*?<\/head>/s, ""))?.[1].split(children);
  if (!html || !body || parts?.length !== 2) {
    throw new Error("pages/_document.tsx must render <html><head>…</head><body>{children}</body></html>.");
  }
  const own = toTags([
    { ...html, children: [] },
    { ...body, children: [] },
    ...(find(html.children, "head")?.children ?? []),
  ]);
  return { tags: [...DEFAULT_TAGS, ...own], before: parts[0].split(nonce), after: parts[1].split(nonce) };
}

export interface DocumentParts {
  shell: Shell;
  tags: HeadTag[];
  /** The client's script tags; empty for a static page. */
  scripts: string;
  nonce: string;
}

/** The document's HTML before the page, and after it. */
export function documentHtml({ shell, tags, scripts, nonce }: DocumentParts): [before: string, after: string] {
  const opening = { html: "", body: "" };
  let head = "";
  for (const [id, tag, attributes, text] of tags) {
    let list = "";
    for (const name in attributes) list += attributeHtml(name, attributes[name]);
    if (tag === "html" || tag === "body") {
      // The client needs to know which attributes are the server's, to take back those alone.
      opening[tag] = list && scripts ? `${list} data-pw-head="${escapeAttribute(JSON.stringify(attributes))}"` : list;
      continue;
    }
    const guarded =
      tag === "script" || tag === "style" || (tag === "link" && /stylesheet|preload/.test(attributes.rel));
    head += `<${tag}${list}${guarded && nonce ? ` nonce="${nonce}"` : ""}${scripts ? ` data-pw-head="${id}"` : ""}>`;
    if (!VOID_TAGS.has(tag)) head += `${tag === "title" ? escapeText(text) : text}</${tag}>`;
  }
  const before =
    `<!doctype html><html${opening.html}${scripts ? ' data-pagewire="connecting"' : ""}>` +
    `<head>${head}${scripts}</head><body${opening.body}>${shell.before.join(nonce)}`;
  return [before, `${shell.after.join(nonce)}</body></html>`];
}
