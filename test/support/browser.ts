import type { Browser, BrowserContext, BrowserContextOptions, ConsoleMessage, Page, WebError } from "playwright-core";
import { afterAll, afterEach, beforeAll, expect } from "vitest";
import { launchChromium } from "./chromium.ts";
import { direct } from "./direct-page.ts";
import { launchFirefox } from "./firefox.ts";
import { ReusableTab } from "./tabs.ts";

export const engines = ["chromium", "firefox"] as const;
export type Engine = (typeof engines)[number];

/** Files that run in one process share a Chromium and its tabs. It ends when that process closes its pipe. */
let sharedChromium: Promise<Browser> | undefined;
const spareTabs: ReusableTab[] = [];

/**
 * A browser for a file or a `describe`. Each test starts with no cookies, storage, cache or history, and it fails if a
 * page threw an error that it did not take with `takeErrors()`.
 * @example
 * const browser = useBrowser();
 * test("counts", async () => {
 *   const page = await browser.open(app.url("/counter"));
 *   await page.click("button");
 *   await expect.poll(() => page.textContent("output")).toBe("1");
 * });
 */
export function useBrowser(engine: Engine = "chromium", { backForwardCache = false } = {}) {
  const isShared = engine === "chromium" && !backForwardCache;
  let browser: Browser;
  const contexts: BrowserContext[] = [];
  const tabs: ReusableTab[] = [];
  const errors: Error[] = [];
  const consoleMessages: { type: string; text: string }[] = [];
  const onError = (error: WebError) => errors.push(error.error());
  const onConsole = (message: ConsoleMessage) => consoleMessages.push({ type: message.type(), text: message.text() });

  beforeAll(async () => {
    if (isShared) sharedChromium ??= launchChromium();
    if (engine === "firefox") browser = await launchFirefox();
    else browser = await (isShared ? sharedChromium : launchChromium({ backForwardCache }));
  });
  afterEach(async ({ task }) => {
    const uncaught = errors.splice(0);
    await Promise.all([
      ...contexts.splice(0).map((context) => context.close()),
      ...tabs.splice(0).map((tab) => giveBack(tab, task.result?.state === "fail")),
    ]);
    errors.length = 0;
    consoleMessages.length = 0;
    expect(uncaught, "uncaught errors in the page").toEqual([]);
  });
  afterAll(() => (isShared ? undefined : browser?.close()));

  function watch(context: BrowserContext) {
    context.setDefaultTimeout(30_000);
    return context.on("weberror", onError).on("console", onConsole);
  }

  async function giveBack(tab: ReusableTab, hasFailed: boolean) {
    // A test that failed may have left a key down. A reset fails if the page is just leaving by itself.
    if (!hasFailed && (await tab.reset().catch(() => false))) spareTabs.push(tab);
    else await tab.context.close();
  }

  /** A new user: its pages share cookies and storage with each other alone. */
  async function newContext(options?: BrowserContextOptions) {
    const context = watch(await browser.newContext(options));
    contexts.push(context);
    return context;
  }

  /** A blank page of a new user. */
  async function newPage(options: BrowserContextOptions = {}) {
    if (options.javaScriptEnabled === false) return (await newContext(options)).newPage();
    const hasOptions = Object.keys(options).some((name) => name !== "javaScriptEnabled");
    if (hasOptions || !isShared) return direct(await (await newContext(options)).newPage());
    const tab = spareTabs.pop() ?? (await ReusableTab.open(await browser.newContext()));
    tabs.push(tab);
    watch(tab.context);
    return direct(tab.page);
  }

  /** A live page of a new user. */
  async function open(url: string, options?: BrowserContextOptions) {
    return visit(await newPage(options), url);
  }

  return { newContext, newPage, open, consoleMessages, takeErrors: () => errors.splice(0) };
}

/**
 * Loads a URL in a page, and waits until it is live.
 * @example const secondTab = await visit(await page.context().newPage(), app.url());
 */
export async function visit(page: Page, url: string) {
  await page.goto(url);
  await waitForConnection(page);
  return direct(page);
}

/** @example await waitForConnection(page, "disconnected"); */
export async function waitForConnection(page: Page, state: "connecting" | "connected" | "disconnected" = "connected") {
  await direct(page).waitForSelector(`html[data-pagewire="${state}"]`, { state: "attached" });
}

/**
 * Records the binary WebSocket messages of a Chromium page; Vite's own are text, and are left out. Call it
 * before the page loads.
 * @example
 * const frames = recordFrames(page);
 * await visit(page, app.url());
 * frames.clear();
 */
export function recordFrames(page: Page) {
  const sent: Buffer[] = [];
  const received: Buffer[] = [];
  page.on("websocket", (socket) => {
    socket.on("framesent", ({ payload }) => typeof payload !== "string" && sent.push(payload));
    socket.on("framereceived", ({ payload }) => typeof payload !== "string" && received.push(payload));
  });
  return {
    sent,
    received,
    get sentBytes() {
      return Buffer.concat(sent).length;
    },
    get receivedBytes() {
      return Buffer.concat(received).length;
    },
    clear() {
      sent.length = 0;
      received.length = 0;
    },
  };
}
