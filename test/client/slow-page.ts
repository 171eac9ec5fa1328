import { afterAll, afterEach, beforeAll, expect } from "vitest";
import { visit } from "../support/browser.ts";
import { direct } from "../support/direct-page.ts";
import { FaultProxy, startProxy } from "../support/proxy.ts";

/** Opens a page of the events fixture, and then puts 300 ms of round trip between it and the server. */
export async function openSlow(browser, app, path) {
  const proxy = await startProxy(app.port);
  return slowDown(await browser.open(proxy.url(path)), proxy, app);
}

/**
 * One tab for a `describe`, since a page load costs Firefox more than most tests do. `open` is as `openSlow`. `share`
 * keeps the page that is there if it has the same path, for tests that use fields of their own and leave nothing
 * pending. Its `log` starts empty all the same.
 */
export function useSlowTab(browser, app) {
  const errors = [];
  let page;
  let proxy;
  let loadedPath;
  beforeAll(async () => {
    // `browser` closes its own contexts after each test.
    const context = await (await browser.newContext()).browser().newContext();
    context.setDefaultTimeout(30_000);
    page = direct(await context.on("weberror", (error) => errors.push(error.error())).newPage());
  });
  afterEach(({ task }) => {
    if (task.result?.state === "fail") loadedPath = undefined;
    expect(errors.splice(0), "uncaught errors in the page").toEqual([]);
  });
  afterAll(() => Promise.all([page?.context().close(), proxy?.close()]));

  async function open(path, server = app) {
    // A new port is a new origin, with nothing in its storage.
    const old = proxy;
    proxy = await new FaultProxy(server.port).listen();
    await visit(page, proxy.url(path)).finally(() => old?.close());
    loadedPath = path;
    return slowDown(page, proxy, server);
  }

  async function share(path) {
    if (path !== loadedPath) return open(path);
    const slow = slowDown(page, proxy, app);
    const earlier = await page.$$eval("#log", ([log]) => (log ? JSON.parse(log.textContent).length : 0));
    return { ...slow, log: async () => (await slow.log()).slice(earlier) };
  }

  return { open, share };
}

function slowDown(page, proxy, app) {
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
