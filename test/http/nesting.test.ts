import { expect, test } from "vitest";
import { findMisnesting } from "../../runtime/html/find-misnesting.ts";
import { BODY } from "../../runtime/html/parser-rules.ts";
import { plainHtml, renderOnce } from "../../runtime/html/render-to-string.ts";
import { jsx } from "../../runtime/jsx-runtime.ts";
import { useBrowser } from "../support/browser.ts";
import { htmlTags, voidTags } from "./every-element.ts";

const browser = useBrowser();
const opaque = ["script", "style", "title", "textarea", "template", "noscript", "iframe"];
const parents = htmlTags.filter((tag) => !voidTags.includes(tag) && !opaque.includes(tag));
const deeper = "p a form button li dd h1 select option ruby svg math".split(" ");
const between = "span div ul button object option optgroup rt foreignObject mi".split(" ");
const paths = [
  ...parents.map((tag) => [tag]),
  ...deeper.flatMap((outer) => between.map((inner) => [outer, inner])),
  ...["table tbody", "table tbody tr", "table colgroup", "table tbody tr td", "svg", "math"].map((path) =>
    path.split(" "),
  ),
];

test("all nesting that Chromium's parser rearranges is noticed", async () => {
  const accepted = [];
  for (const path of paths) {
    for (const tag of htmlTags) {
      const tags = [...path, tag];
      // Outside SVG it is no element.
      if (path.includes("foreignObject") && path[0] !== "svg") continue;
      renderOnce(
        tags.reduceRight((children, each) => jsx(each, { children }), undefined),
        (root) => {
          let noticed = false;
          findMisnesting(root, BODY, () => (noticed = true));
          if (!noticed) accepted.push([tags.join(" "), `${plainHtml(root)}`]);
        },
      );
    }
  }
  const page = await browser.newPage();
  const rearranged = await page.evaluate((json) => {
    const holder = document.implementation.createHTMLDocument().body;
    const chain = (parent) => [...parent.children].map((child) => `${child.localName} ${chain(child)}`.trim()).join();
    return JSON.parse(json).flatMap(([tags, html]) => {
      holder.innerHTML = html;
      return chain(holder) === tags ? [] : [tags];
    });
  }, JSON.stringify(accepted));
  expect(accepted.length).toBeGreaterThan(10_000);
  expect(rearranged.join(", ")).toBe("");
});
