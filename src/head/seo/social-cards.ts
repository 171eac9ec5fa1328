import type { Child } from "../../../runtime/elements/node.ts";
import { absolute, inHead, isoDate, listOf, meta } from "./builders.ts";

type Image = string | URL | { url: string | URL; alt?: string; width?: number; height?: number; type?: string };

interface OpenGraphProps {
  title?: string;
  description?: string;
  /** Default: `article` if that prop is given. Without a type, crawlers assume `website`. */
  type?: "website" | "article" | "profile" | "book" | (string & {});
  url?: string | URL;
  siteName?: string;
  /** Such as `en_GB`. */
  locale?: string;
  image?: Image | readonly Image[];
  article?: { published?: Date | string; modified?: Date | string; section?: string; tags?: readonly string[] };
}

function property(name: string, content: string | number | undefined): Child {
  return meta("property", name, content);
}

function detailsOf(image: Image): Exclude<Image, string | URL> {
  return typeof image === "string" || image instanceof URL ? { url: image } : image;
}

function imageTags(image: Image): Child[] {
  const { url, alt, width, height, type } = detailsOf(image);
  const details = Object.entries({ alt, width, height, type });
  return [property("og:image", absolute(url)), ...details.map(([name, value]) => property(`og:image:${name}`, value))];
}

/**
 * How a link to the page looks when it is shared. A layout can give `siteName` and a default image, and a page the rest.
 *
 * @example
 * <OpenGraph title={post.title} image={{ url: "/cover.png", alt: "A harbour" }} article={{ published: post.date }} />
 */
export function OpenGraph({ title, description, type, url, siteName, locale, image, article }: OpenGraphProps): Child {
  return inHead([
    property("og:title", title),
    property("og:description", description),
    property("og:type", type ?? (article && "article")),
    property("og:url", absolute(url)),
    property("og:site_name", siteName),
    property("og:locale", locale),
    ...listOf(image).flatMap(imageTags),
    property("article:published_time", isoDate(article?.published)),
    property("article:modified_time", isoDate(article?.modified)),
    property("article:section", article?.section),
    ...listOf(article?.tags).map((tag) => property("article:tag", tag)),
  ]);
}

interface TwitterCardProps {
  /** Default: `summary_large_image` with an image, otherwise `summary`. */
  card?: "summary" | "summary_large_image";
  site?: `@${string}`;
  creator?: `@${string}`;
  title?: string;
  description?: string;
  image?: string | URL | { url: string | URL; alt?: string };
}

/**
 * The card that X (Twitter) shows for a link to the page.
 *
 * @example
 * <TwitterCard site="@example" title={post.title} image="/cover.png" />
 */
export function TwitterCard({ card, site, creator, title, description, image }: TwitterCardProps): Child {
  const picture = image ? detailsOf(image) : undefined;
  const values = {
    card: card ?? (picture ? "summary_large_image" : "summary"),
    site,
    creator,
    title,
    description,
    image: absolute(picture?.url),
    "image:alt": picture?.alt,
  };
  return inHead(Object.entries(values).map(([name, value]) => meta("name", `twitter:${name}`, value)));
}
