import type { Page, Route } from "playwright-core";
import { expect } from "vitest";
import { recordFrames, waitForConnection } from "../support/browser.ts";

const CHUNK = /\/_pagewire\/\w+\/(?!client\.js)[a-z-]+\.js(?:\?|$)/;

/** Holds back the chunks that a page asks for until `release`, but for those of which `passes` holds. */
export async function holdChunks(page: Page, passes = (_path: string) => false) {
  let held: Route[] | undefined = [];
  await page.route(CHUNK, (route) =>
    held && !passes(new URL(route.request().url()).pathname) ? held.push(route) : route.continue(),
  );
  return async function release() {
    const routes = held ?? [];
    held = undefined;
    await Promise.all(routes.map((route) => route.continue()));
  };
}

/** Opens a page. Only the chunks that its first HTML names come: all others are as late as the test can make them. */
export async function openWithLateChunks(page: Page, url: string) {
  const html = await (await fetch(url)).text();
  const frames = recordFrames(page);
  const release = await holdChunks(page, (path) => html.includes(path));
  await page.goto(url);
  await waitForConnection(page);

  /** Clicks, and returns as soon as the answer shows. The chunks come first only if it does not show without them. */
  async function clickUntil(target: string, shown: string) {
    const before = frames.receivedBytes;
    await page.click(target);
    await expect.poll(() => frames.receivedBytes).toBeGreaterThan(before);
    if (!(await page.$$eval(shown, ([element]) => element?.checkVisibility()))) await release();
    await page.waitForSelector(shown);
  }

  return { release, clickUntil, frames };
}
