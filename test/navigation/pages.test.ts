import { describe, expect, test } from "vitest";
import { gate, log } from "../fixtures/navigation/state.ts";
import { clickNow, textOf, usePages } from "../support/pages.ts";
import { expectPage, go } from "./steps.ts";

const open = usePages("navigation");

const entries = (page) => page.document.defaultView.history.length;

test("a link into or out of a reload page is a page load, which runs load once", async () => {
  const page = await open("/");
  const home = page.document;
  await go(page, "/reload?log=entered", "Reload");
  expect(page.document === home).toBe(false);
  expect(log.filter((line) => line === "reload entered")).toHaveLength(1);
  await page.click("#count");
  expect(textOf(page, "#count")).toBe("1");
  const reloadPage = page.document;
  await go(page, "/long", "Long");
  expect(page.document === reloadPage).toBe(false);
});

test("a link to a static page loads it, with no script", async () => {
  const page = await open("/");
  await go(page, "/static", "Static");
  expect(page.document.querySelectorAll("script, html[data-pagewire]")).toHaveLength(0);
});

describe("the page that was left", () => {
  test.each([
    ["another parameter", "/item/1", "/item/2", "Item 2"],
    ["another file with the same component", "/twin-a", "/twin-b", "/twin-b"],
  ])("passes no event or state to %s", async (_, from, to, heading) => {
    const page = await open(from);
    for (const selector of ["#count", `a[href="${to}"]`, "#count", "#count"]) clickNow(page, selector);
    await page.settled();
    expectPage(page, heading, to);
    expect(textOf(page, "#count")).toBe("0");
  });

  test("cannot change the new page's query, or turn it into an error page", async () => {
    const page = await open("/search");
    clickNow(page, "#later");
    clickNow(page, 'nav a[href="/long"]');
    await expect.poll(() => page.url.pathname).toBe("/long");
    gate("query").open();
    await expect.poll(() => log).toContain("set the query");
    await page.click("#layout");
    expectPage(page, "Long", "/long");
  });
});

describe("redirects and errors", () => {
  test.each([
    ["navigate", "Item 1", "/item/1", 1],
    ["redirect", "Item 1", "/item/1", 1],
    ["async-redirect", "Item 1", "/item/1", 1],
    ["render-redirect", "Item 1", "/item/1", 0],
    ["missing", "Error 404", "/flow", 0],
    ["forbidden", "Error 403", "/flow", 0],
    ["render-missing", "Error 404", "/flow", 0],
  ])("%s leads to %s, and the view lives on", async (button, heading, address, added) => {
    const page = await open("/flow");
    const before = entries(page);
    await page.click("#layout");
    await page.click(`#${button}`);
    expectPage(page, heading, address);
    expect(entries(page)).toBe(before + added);
    await go(page, "/flow", "Flow");
    expect(textOf(page, "#layout")).toBe("1");
  });
});

test("useSearchParam can add history, which Back undoes", async () => {
  const page = await open("/search?q=a");
  await page.click("#next");
  expectPage(page, "Search 2", "/search?q=a&page=2");
  await page.back();
  expectPage(page, "Search 1", "/search?q=a");
});
