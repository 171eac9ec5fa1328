import type { Child } from "../../../runtime/elements/node.ts";
import { jsx } from "../../../runtime/jsx-runtime.ts";
import { absolute, inHead, isoDate, listOf } from "./builders.ts";

type Url = string | URL;

/** A person's name, or a person or an organisation in full. */
type Party = string | { name: string; url?: Url; type?: "Person" | "Organization" };

interface JsonLdProps {
  /** One thing, or several as a `@graph`. The `@context` is schema.org unless it has its own. */
  data: object | readonly object[];
  /** Blocks add up, except that a deeper one replaces one with the same id. */
  id?: string;
}

/**
 * Structured data of any type.
 *
 * @example
 * <JsonLd data={{ "@type": "Event", name: "Open day", startDate: new Date("2027-05-01") }} />
 */
export function JsonLd({ data, id }: JsonLdProps): Child {
  const json = JSON.stringify({
    "@context": "https://schema.org",
    ...(Array.isArray(data) ? { "@graph": data } : data),
  });
  return inHead([jsx("script", { type: "application/ld+json", id, children: json })]);
}

/** Undefined for none, which leaves the field out. */
function each<Item, Result>(
  value: Item | readonly Item[] | undefined,
  convert: (item: Item) => Result,
): Result[] | undefined {
  const items = listOf(value);
  return items.length ? items.map((item) => convert(item)) : undefined;
}

function partyData(party: Party, usualType: string): object {
  const { name, url, type }: Exclude<Party, string> = typeof party === "string" ? { name: party } : party;
  return { "@type": type ?? usualType, name, url: absolute(url) };
}

interface ArticleProps {
  headline: string;
  /** Default: `Article`. */
  type?: "Article" | "BlogPosting" | "NewsArticle";
  description?: string;
  url?: Url;
  image?: Url | readonly Url[];
  author?: Party | readonly Party[];
  /** A name alone is an organisation's. */
  publisher?: Party;
  published?: Date | string;
  modified?: Date | string;
}

/**
 * Structured data for an article.
 *
 * @example
 * <ArticleJsonLd headline={post.title} author={post.author} published={post.date} />
 */
export function ArticleJsonLd(article: ArticleProps): Child {
  const data = {
    "@type": article.type ?? "Article",
    headline: article.headline,
    description: article.description,
    url: absolute(article.url),
    image: each(article.image, absolute),
    author: each(article.author, (author) => partyData(author, "Person")),
    publisher: article.publisher ? partyData(article.publisher, "Organization") : undefined,
    datePublished: isoDate(article.published),
    dateModified: isoDate(article.modified),
  };
  return JsonLd({ data });
}

interface Offer {
  price: number | string;
  /** An ISO 4217 code, such as `EUR`. */
  currency: string;
  availability?:
    | "InStock"
    | "OutOfStock"
    | "PreOrder"
    | "BackOrder"
    | "LimitedAvailability"
    | "SoldOut"
    | "Discontinued";
  url?: Url;
}

interface ProductProps {
  name: string;
  description?: string;
  image?: Url | readonly Url[];
  sku?: string;
  brand?: string;
  offer?: Offer | readonly Offer[];
  /** The average of `count` ratings, out of `best`: 5 unless given. With a count of 0 it is left out. */
  rating?: { value: number; count: number; best?: number };
}

/**
 * Structured data for a product.
 *
 * @example
 * <ProductJsonLd name="Kettle" offer={{ price: "39.90", currency: "EUR", availability: "InStock" }} />
 */
export function ProductJsonLd({ name, description, image, sku, brand, offer, rating }: ProductProps): Child {
  const data = {
    "@type": "Product",
    name,
    description,
    image: each(image, absolute),
    sku,
    brand: brand ? { "@type": "Brand", name: brand } : undefined,
    offers: each(offer, ({ price, currency, availability, url }) => ({
      "@type": "Offer",
      price,
      priceCurrency: currency,
      availability: availability && `https://schema.org/${availability}`,
      url: absolute(url),
    })),
    aggregateRating: rating?.count
      ? { "@type": "AggregateRating", ratingValue: rating.value, ratingCount: rating.count, bestRating: rating.best }
      : undefined,
  };
  return JsonLd({ data });
}
