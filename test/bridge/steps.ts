import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import type { Page } from "playwright-core";
import { expect } from "vitest";
import type { AppServer } from "../support/app.ts";

export const text = (page: Page, selector: string) => expect.poll(() => page.textContent(selector));

/** What the fixture's browser code has noted. */
export const heard = (page: Page) => expect.poll(() => page.evaluate("heard"));

export const digest = (content: Buffer | string) =>
  createHash("sha256")
    .update(typeof content === "string" ? readFileSync(content) : content)
    .digest("hex");

/** Runs `action`, and waits until it has brought a handler to the fixture's gate. Gives the function that opens it. */
export async function reachGate(server: AppServer, action: () => Promise<unknown>) {
  const from = server.output.length;
  await action();
  await server.waitForOutput("at the gate", { from });
  return () => fetch(server.url("/release"));
}

export function pick(page: Page, files: Record<string, string | Buffer>, mimeType = "text/plain", selector = "input") {
  const list = Object.entries(files).map(([name, content]) => ({ name, mimeType, buffer: Buffer.from(content) }));
  return page.setInputFiles(selector, list);
}

export function listed(page: Page) {
  return page.$$eval("[data-file]", (rows) => rows.map((row) => JSON.parse(row.dataset.file)));
}

/** Waits until the upload page lists files with these statuses, and gives them. */
export async function settled(page: Page, ...statuses: string[]) {
  await expect.poll(async () => (await listed(page)).map(({ status }) => status)).toEqual(statuses);
  return listed(page);
}

/** Makes the browser's disk stall from a byte of each file on, so that an upload stays half done until released. */
export async function stallReads(page: Page, from: number) {
  await page.evaluate((from) => {
    const released = new Promise((resolve) => Object.assign(window, { releaseReads: resolve }));
    File.prototype.slice = function (start, end) {
      const part = Blob.prototype.slice.call(this, start, start < from ? Math.min(end, from) : end);
      return start < from ? part : { arrayBuffer: () => released.then(() => part.arrayBuffer()) };
    };
  }, from);
  return () => page.evaluate("releaseReads()");
}

/** Runs `action`, and waits until the page has gone live anew. */
export async function reconnected(page: Page, action: () => unknown) {
  await page.evaluate(() => {
    const again = new Promise((resolve) => document.addEventListener("pagewire:connect", () => resolve(0)));
    Object.assign(window, { again });
  });
  await action();
  await page.evaluate("again");
}
