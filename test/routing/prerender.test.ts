import { existsSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { checkSitemap } from "../../src/routing/sitemap-options.ts";
import { modes, startApp, useApp } from "../support/app.ts";
import { useBrowser } from "../support/browser.ts";
import { send } from "./requests.ts";

const locations = (xml) => Array.from(xml.matchAll(/<loc>(.*?)<\/loc>/g), (match) => match[1]);

describe.each(modes)("in %s", (mode) => {
  const app = useApp({ fixture: "prerender", mode, env: { STAGE: "built" } });
  const get = (path, headers?) => send(app, `/shop${path}`, { headers });

  test("the sitemap lists what an anonymous visitor can see and index, and nothing else", async () => {
    const { text, headers } = await get("/sitemap.xml");
    expect(headers["content-type"]).toBe("application/xml; charset=utf-8");
    const paths = [
      "",
      "about",
      "api/guide",
      "draftsman",
      "feed.xml?a=1&amp;b=2",
      "guide.pdf",
      "posts/a%40%C3%A9",
      "posts/dated",
    ];
    expect(locations(text)).toEqual(paths.map((path) => `https://example.com/shop/${path}`));
    expect((await get("/sitemap-1.xml")).status).toBe(404);
  });

  test("an entry's details beat its page's, which beat the app's", async () => {
    const { text } = await get("/sitemap.xml");
    expect(text).toContain("/shop/</loc><changefreq>weekly</changefreq></url>");
    expect(text).toContain("/about</loc><changefreq>weekly</changefreq><priority>1</priority></url>");
    expect(text).toContain(
      "/dated</loc><lastmod>1970-01-01T00:00:00.000Z</lastmod><changefreq>never</changefreq><priority>0.7</priority>",
    );
  });

  test("a page to prerender is static", async () => {
    const { heading, text } = await get("/posts/dated");
    expect(heading).toBe("built dated");
    expect(text).not.toContain("<script");
  });

  if (mode === "dev") return;
  const browser = useBrowser();

  test("the build writes the same sitemap, and no secret", async () => {
    expect(app.read("dist/client/sitemap.xml")).toBe((await get("/sitemap.xml")).text);
    expect(existsSync(join(app.root, ".pagewire/secret"))).toBe(false);
  });

  test("listed pages come from the build, after middleware, and others are rendered on request", async () => {
    app.env.STAGE = "running";
    await app.restart();
    expect(await get("/about?utm=1")).toMatchObject({ heading: "built en true", headers: { "x-middleware": "ran" } });
    expect((await get("/posts/a@%C3%A9")).heading).toBe("built a@é");
    expect((await get("/posts/other")).heading).toBe("running other");
    expect((await get("/posts/new")).heading).toBe("new post");
  });

  test("a prerendered page stays behind its guard", async () => {
    expect(await get("/handbook")).toMatchObject({ status: 303, headers: { location: "/shop/login" } });
    expect((await get("/handbook", { "x-user": "ada" })).heading).toBe("built handbook");
  });

  test("a prerendered page has the request's origin, and a new nonce that the browser accepts", async () => {
    const [first, second] = [await get("/about"), await get("/about")];
    expect(first.text).toContain(`href="${app.url("/shop/about")}"`);
    expect(first.headers["content-security-policy"]).not.toBe(second.headers["content-security-policy"]);
    const page = await browser.newPage();
    await page.goto(app.url("/shop/about"));
    expect(await page.evaluate("[window.ran, getComputedStyle(document.querySelector('h1')).color]")).toEqual([
      true,
      "rgb(1, 2, 3)",
    ]);
  });
});

test("past 50,000 URLs the sitemap is an index, at the request's origin if none is set", async () => {
  const files = {
    "pages/_app.ts": "export default { sitemap: true };",
    "pages/[id].tsx":
      "export function* entries() { for (let id = 0; id <= 50_000; id++) yield { id }; }\nexport default () => <h1>a</h1>;",
  };
  const app = await startApp({ mode: "build", files });
  const index = await send(app, "/sitemap.xml");
  expect(index.text.slice(0, 100)).toContain("<sitemapindex ");
  expect(locations(index.text)).toEqual([app.url("/sitemap-1.xml"), app.url("/sitemap-2.xml")]);
  expect(new Set(locations((await send(app, "/sitemap-1.xml")).text)).size).toBe(50_000);
  const last = await send(app, "/sitemap-2.xml", { headers: { host: "other.example" } });
  expect(locations(last.text)).toEqual(["http://other.example/9999"]);
  expect(existsSync(join(app.root, "dist/client/sitemap.xml"))).toBe(false);
});

test.each([
  ["[id].tsx", "", "pages/[id].tsx has parameters"],
  ["[id].tsx", "export const entries = () => [{ slug: 1 }];", 'pages/[id].tsx has the entry {"slug":1}'],
  [
    "a.tsx",
    'export function load() { throw new Error("no database"); }',
    /no database.*pages\/a.tsx cannot be prerendered/s,
  ],
])("a page that cannot be prerendered fails the build: %s %s", async (name, code, fault) => {
  const files = { [`pages/${name}`]: `export const prerender = true;\n${code}\nexport default () => <p />;` };
  await expect(startApp({ mode: "build", files })).rejects.toThrow(fault);
});

test.each([
  [{ origin: "example.com" }, "origin is a scheme and a host"],
  [{ origin: "https://example.com/shop" }, "origin is a scheme and a host"],
  [{ priority: 2 }, "from 0 to 1"],
  [{ changefreq: "often" }, "one of always"],
  [{ lastmod: "2026-13-45" }, "lastmod is a Date"],
  [{ exclude: ["admin"] }, 'start with "/"'],
  [{ hostname: "a" }, '"hostname" is not one of origin'],
])("the sitemap options %j are refused", (options, fault) => expect(() => checkSitemap(options)).toThrow(fault));
