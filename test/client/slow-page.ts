import { expect } from "vitest";
import { startProxy } from "../support/proxy.ts";

/** Opens a page of the events fixture, and then puts 300 ms of round trip between it and the server. */
export async function openSlow(browser, app, path) {
  const proxy = await startProxy(app.port);
  const page = await browser.open(proxy.url(path));
  proxy.setDelay(150);
  const json = async (selector) => JSON.parse(await page.textContent(selector));
  return {
    page,
    proxy,
    push: async (text = "") => (await fetch(app.url(`/push?${new URLSearchParams({ text })}`))).text(),
    settled: () => page.waitForSelector("[data-pending]", { state: "detached" }),
    shows: (selector, text) => expect.poll(() => page.textContent(selector)).toBe(text),
    log: () => json("#log"),
    state: () => json("#state"),
  };
}

/** Records each value that a script gives a field. Typing does not pass through the setter. */
export function recordWrites(page, selector) {
  return page.evaluateHandle((selector) => {
    const field = document.querySelector(selector);
    const writes = [];
    const { get, set } = Object.getOwnPropertyDescriptor(Object.getPrototypeOf(field), "value");
    Object.defineProperty(field, "value", { get, set: (text) => writes.push(text) && set.call(field, text) });
    return writes;
  }, selector);
}

export const caretOf = (page, selector) => page.$eval(selector, (field) => field.selectionStart);
