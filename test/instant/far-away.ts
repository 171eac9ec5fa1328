import { randomUUID } from "node:crypto";
import { expect } from "vitest";
import { visit } from "../support/browser.ts";
import { startProxy } from "../support/proxy.ts";

export const shows = (page, selector) => expect.poll(() => page.textContent(selector));

export const settled = (page) =>
  page.waitForFunction(() => !document.querySelector("[data-pending],[data-navigating]"));

/** A live page whose connection can be delayed, held and cut, with a store of its own. */
export async function openFar(app, browser, path, options?) {
  const proxy = await startProxy(app.port);
  const query = `?store=${randomUUID()}`;
  const page = await visit(await browser.newPage(options), proxy.url(path + query));
  proxy.setDelay(100);
  const store = async (changes = {}) =>
    (await fetch(app.url(`/store${query}`), { method: "POST", body: JSON.stringify(changes) })).json();
  return { page, proxy, store, query };
}

/** Only for a test that counts round trips: what a page does never depends on whether a chunk has come. */
export async function preloaded(page, ...chunks) {
  const fetched = () => performance.getEntriesByType("resource").map(({ name }) => name.split("/").at(-1));
  await expect.poll(() => page.evaluate(fetched)).toEqual(expect.arrayContaining(chunks.map((name) => `${name}.js`)));
}

/** Clicks, and gives what `read` finds in the page at the next frame. */
export function afterOneFrame(page, selector, read) {
  const click = `document.querySelector(${JSON.stringify(selector)}).click()`;
  return page.evaluate(`${click}; new Promise((resolve) => requestAnimationFrame(() => resolve((${read})())))`);
}

/** Notes each new thing that `read` finds, at every frame. The function that it gives has the list so far. */
export async function film(page, read) {
  await page.evaluate(`window.frames_ = [];
    (function note() {
      const seen = (${read})();
      if (seen !== frames_.at(-1)) frames_.push(seen);
      requestAnimationFrame(note);
    })()`);
  return () => page.evaluate("new Promise((resolve) => requestAnimationFrame(() => resolve(frames_)))");
}
