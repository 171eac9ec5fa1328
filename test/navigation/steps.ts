import { expect } from "vitest";
import { addressOf, textOf } from "../support/pages.ts";

export const follow = (page, href) => page.click(`nav a[href="${href}"]`);

export function expectPage(page, heading, address) {
  expect([textOf(page, "h1").trim(), addressOf(page)]).toEqual([heading, address]);
}

export async function go(page, href, heading, address = href) {
  await follow(page, href);
  expectPage(page, heading, address);
}
