import { randomUUID } from "node:crypto";
import { existsSync, renameSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import type { App } from "./app.ts";

/** One test's own part of the fixture's database. */
export function newUser(app: App) {
  const id = randomUUID();
  return {
    path: (path = "/") => `${path}?id=${id}`,
    // By a rename, since the app may be reading it.
    store(data: object) {
      app.write(`${id}.draft`, JSON.stringify(data));
      renameSync(join(app.root, `${id}.draft`), join(app.root, `${id}.json`));
    },
    log: () => (existsSync(join(app.root, `${id}.log`)) ? app.read(`${id}.log`).trim().split("\n") : []),
  };
}

/** What the hooks of `pagewire/client` have heard since the last page load. */
export const heard = (page) => page.evaluate(() => window.heard);

export const shows = (page, selector, text) => expect.poll(() => page.textContent(selector)).toBe(text);

export function countLoads(page) {
  const loads = { count: 0 };
  page.on("domcontentloaded", () => loads.count++);
  return loads;
}
