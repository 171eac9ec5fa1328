import type { Page } from "playwright-core";
import { expect } from "vitest";
import type { App } from "./app.ts";

export const follow = (page: Page, href: string) => page.click(`nav a[href="${href}"]`);

export const address = (page: Page) => page.evaluate(() => location.pathname + location.search + location.hash);

/** Waits for a heading and an address, through any page load on the way. */
export async function shows(page: Page, heading: string, path?: string) {
  await expect.poll(async () => (await page.textContent("h1"))?.trim()).toBe(heading);
  if (path) await expect.poll(() => address(page)).toBe(path);
}

export async function go(page: Page, href: string, heading: string, path = href) {
  await follow(page, href);
  await shows(page, heading, path);
}

/** Marks the document, and gives a function that tells whether it is still the same one. */
export async function markDocument(page: Page) {
  await page.evaluate(() => Object.assign(window, { marked: true }));
  return () => page.evaluate(() => "marked" in window);
}

/** A round trip, after which all that the page sent earlier has been answered. */
export async function roundTrip(page: Page) {
  const count = Number(await page.textContent("#layout"));
  await page.click("#layout");
  await expect.poll(() => page.textContent("#layout")).toBe(String(count + 1));
}

export async function control(app: App, query = ""): Promise<string[]> {
  return (await fetch(app.url(`/control?${query}`))).json();
}

/** How often the server has logged this line. */
export async function logged(app: App, line: string) {
  return (await control(app)).filter((entry) => entry === line).length;
}
