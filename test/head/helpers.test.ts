import { Favicons, GoogleAnalytics, renderToString } from "pagewire";
import { jsx } from "pagewire/jsx-runtime";
import { expect, test } from "vitest";
import { go } from "../navigation/steps.ts";
import { usePages } from "../support/pages.ts";

const open = usePages("navigation");

const TAGS = "meta[name]:not([name=viewport]), meta[property], link:not([rel=stylesheet])";

/** Each meta and link as "subject=value", in order, without the origin. */
const described = ({ document, url }) =>
  Array.from(document.head.querySelectorAll(TAGS), (tag) => {
    const value = tag.getAttribute("content") ?? tag.getAttribute("href");
    return `${tag.name || tag.rel || tag.getAttribute("property")}=${value.replace(url.origin, "~")}`;
  });
const structured = ({ document, url }) =>
  Array.from(document.querySelectorAll("script[type='application/ld+json']"), (tag) =>
    JSON.parse(tag.textContent.replaceAll(url.origin, "~")),
  );

test.each(["a page load", "a link"])("the typed helpers write their tags over the layout's, after %s", async (way) => {
  const page = await open(way === "a link" ? "/" : "/head/helpers");
  if (way === "a link") await go(page, "/head/helpers", "Helpers");
  expect(described(page)).toEqual([
    "icon=/icon.svg",
    "og:image=~/a.png",
    "og:image:width=600",
    "og:image=~/b.png",
    "og:image:width=600",
    "description=Plain",
    "author=Ada",
    "keywords=a, b",
    "robots=noindex, follow",
    "canonical=~/head/helpers",
    "prev=~/head/helpers?page=1",
    "next=https://example.com/3",
    "og:title=Plain",
    "og:type=article",
    "og:url=~/head/helpers",
    "article:published_time=1970-01-01T00:00:00.000Z",
    "article:tag=x",
    "article:tag=y",
    "twitter:card=summary_large_image",
    "twitter:site=@site",
    "twitter:image=~/a.png",
    "twitter:image:alt=Plain",
  ]);
  const context = { "@context": "https://schema.org" };
  expect(structured(page)).toEqual([
    { ...context, "@graph": [{ "@type": "Event", name: "Plain" }] },
    {
      ...context,
      "@type": "Article",
      headline: "Plain",
      image: ["~/a.png"],
      author: [{ "@type": "Person", name: "Ada" }],
      publisher: { "@type": "Organization", name: "Press" },
      datePublished: "1970-01-01T00:00:00.000Z",
    },
    {
      ...context,
      "@type": "Product",
      name: "Kettle",
      brand: { "@type": "Brand", name: "Acme" },
      offers: [{ "@type": "Offer", price: 0, priceCurrency: "EUR", availability: "https://schema.org/InStock" }],
      aggregateRating: { "@type": "AggregateRating", ratingValue: 4.5, ratingCount: 2 },
    },
  ]);
  await go(page, "/", "Home");
  expect(described(page)).toEqual([
    "icon=/icon.svg",
    "og:image=https://example.com/site.png",
    "og:image:alt=The site's logo",
    "description=The site",
  ]);
  expect(structured(page)).toEqual([]);
});

test("Favicons writes a tag for each icon", () => {
  const props = {
    ico: "/f.ico",
    svg: "/i.svg",
    png: { 192: "/i.png" },
    apple: "/a.png",
    manifest: "/m.json",
    themeColor: "#fff",
  };
  expect(renderToString(jsx(Favicons, props)).split(/(?=<)/)).toEqual([
    '<link rel="icon" href="/f.ico" sizes="32x32">',
    '<link rel="icon" href="/i.svg" type="image/svg+xml">',
    '<link rel="icon" href="/i.png" type="image/png" sizes="192x192">',
    '<link rel="apple-touch-icon" href="/a.png">',
    '<link rel="manifest" href="/m.json">',
    '<meta name="theme-color" content="#fff">',
  ]);
});

test("the analytics tag names Google's script by default, with the id escaped", () => {
  expect(renderToString(jsx(GoogleAnalytics, { id: "G-1&x" }))).toContain(
    'src="https://www.googletagmanager.com/gtag/js?id=G-1%26x"',
  );
});
