const FREQUENCIES = ["always", "hourly", "daily", "weekly", "monthly", "yearly", "never"] as const;

/** What a sitemap says about a URL. */
export interface SitemapDetails {
  /** From 0 to 1. */
  priority?: number;
  changefreq?: (typeof FREQUENCIES)[number];
  /** A date, or text such as `2026-03-01`. */
  lastmod?: Date | string;
}

/** A path under the base, or a whole URL. */
export type SitemapUrl = string | ({ url: string } & SitemapDetails);

/** The option `sitemap` of `pages/_app.ts`. Its details hold for every URL that has none of its own. */
export interface SitemapOptions extends SitemapDetails {
  /** Such as `https://example.com`. Without it the request's is used, and the build writes no file. */
  origin?: string;
  /** URLs that are not pages. They are listed as given. */
  extra?: SitemapUrl[] | (() => SitemapUrl[] | Promise<SitemapUrl[]>);
  /** Paths without the base. A string also covers everything below it. */
  exclude?: (string | RegExp)[];
}

const DETAILS = ["priority", "changefreq", "lastmod"];
const W3C_DATE = /^\d{4}(?:-\d\d(?:-\d\d(?:T\d\d:\d\d(?::\d\d(?:\.\d+)?)?(?:Z|[+-]\d\d:\d\d))?)?)?$/;

/** Only the details that are set, so that spreading them keeps the defaults. `where` names their source in errors. */
export function checkDetails(given: object, where: string, others: string[] = []): SitemapDetails {
  const refuse = (fault: string): TypeError => new TypeError(`${where}: ${fault}.`);
  if (typeof given !== "object" || given === null) throw refuse(`expected true, false or an object, not ${given}`);
  const known = [...others, ...DETAILS];
  const unknown = Object.keys(given).find((name) => !known.includes(name));
  if (unknown) throw refuse(`"${unknown}" is not one of ${known.join(", ")}`);
  const { priority, changefreq, lastmod }: SitemapDetails = given;
  if (priority != null && !(typeof priority === "number" && priority >= 0 && priority <= 1)) {
    throw refuse(`priority is a number from 0 to 1, not ${priority}`);
  }
  if (changefreq != null && !FREQUENCIES.includes(changefreq)) {
    throw refuse(`changefreq is one of ${FREQUENCIES.join(", ")}, not "${changefreq}"`);
  }
  const isDate = lastmod instanceof Date || (typeof lastmod === "string" && W3C_DATE.test(lastmod));
  if (lastmod != null && (!isDate || Number.isNaN(new Date(lastmod).getTime()))) {
    throw refuse(`lastmod is a Date or text such as "2026-03-01", not "${lastmod}"`);
  }
  return Object.fromEntries(Object.entries({ priority, changefreq, lastmod }).filter(([, value]) => value != null));
}

/** Undefined if the app has no sitemap. */
export function checkSitemap(given: boolean | SitemapOptions | undefined): SitemapOptions | undefined {
  if (!given) return undefined;
  if (given === true) return {};
  const where = "The sitemap in pages/_app.ts";
  checkDetails(given, where, ["origin", "extra", "exclude"]);
  const { origin, exclude = [] } = given;
  if (origin !== undefined && !(/^https?:\/\/[^/?#@]+\/?$/.test(origin) && URL.canParse(origin))) {
    throw new TypeError(`${where}: origin is a scheme and a host, such as "https://example.com", not "${origin}".`);
  }
  const isRule = (rule: unknown): boolean => rule instanceof RegExp || (typeof rule === "string" && rule[0] === "/");
  if (!Array.isArray(exclude) || !exclude.every(isRule)) {
    throw new TypeError(`${where}: exclude is a list of regular expressions and of paths that start with "/".`);
  }
  return { ...given, origin: origin && new URL(origin).origin };
}
