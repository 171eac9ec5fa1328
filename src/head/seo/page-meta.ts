import type { Child } from "../../../runtime/elements/node.ts";
import { jsx } from "../../../runtime/jsx-runtime.ts";
import { absolute, inHead, listOf, meta } from "./builders.ts";

type RobotsRule =
  | "all"
  | "none"
  | `${"" | "no"}${"index" | "follow"}`
  | `no${"archive" | "snippet" | "imageindex" | "translate"}`
  | "indexifembedded"
  | `max-${"snippet" | "video-preview"}:${number}`
  | `max-image-preview:${"none" | "standard" | "large"}`
  | `unavailable_after:${string}`;

interface PageMetaProps {
  description?: string;
  author?: string;
  keywords?: readonly string[];
  robots?: RobotsRule | readonly RobotsRule[];
  canonical?: string | URL;
  /** The pages before and after this one in a series. */
  prev?: string | URL;
  next?: string | URL;
}

/**
 * Tells search engines about the page. Relative URLs are made absolute.
 *
 * @example
 * <PageMeta description={post.summary} canonical={url.pathname} robots={post.draft ? "noindex" : undefined} />
 */
export function PageMeta({ description, author, keywords, robots, canonical, prev, next }: PageMetaProps): Child {
  return inHead([
    meta("name", "description", description),
    meta("name", "author", author),
    meta("name", "keywords", keywords?.join(", ")),
    meta("name", "robots", listOf(robots).join(", ")),
    ...Object.entries({ canonical, prev, next }).map(([rel, url]) => url && jsx("link", { rel, href: absolute(url) })),
  ]);
}

interface FaviconsProps {
  ico?: string;
  svg?: string;
  /** By width in pixels, such as `{ 32: "/icon-32.png" }`. */
  png?: Record<number, string>;
  /** A PNG of 180 pixels for the iOS home screen. */
  apple?: string;
  manifest?: string;
  themeColor?: string;
}

/**
 * The site's icons. A deeper one replaces those that it names, so an icon can change while the page is open.
 *
 * @example
 * <Favicons ico="/favicon.ico" svg={unread ? "/unread.svg" : "/icon.svg"} apple="/apple.png" />
 */
export function Favicons({ ico, svg, png = {}, apple, manifest, themeColor }: FaviconsProps): Child {
  return inHead([
    // Without a size, Chromium prefers this one to the SVG.
    ico && jsx("link", { rel: "icon", href: ico, sizes: "32x32" }),
    svg && jsx("link", { rel: "icon", href: svg, type: "image/svg+xml" }),
    ...Object.entries(png).map(([size, href]) =>
      jsx("link", { rel: "icon", href, type: "image/png", sizes: `${size}x${size}` }),
    ),
    apple && jsx("link", { rel: "apple-touch-icon", href: apple }),
    manifest && jsx("link", { rel: "manifest", href: manifest }),
    meta("name", "theme-color", themeColor),
  ]);
}
