import type { BrowserContext, CDPSession, Page } from "playwright-core";

/** Members of a page or a context that change it for good. */
const LASTING =
  /^(?:addInitScript|addLocatorHandler|bringToFront|clock|emulateMedia|expose\w+|grantPermissions|newCDPSession|route\w+|set(?!Content|InputFiles|Checked|MaxListeners|DefaultTimeout)\w+)$/;

/**
 * A Chromium tab in a context of its own, which one test after another can use. A new context starts a process, and
 * compiles Playwright's scripts again, which costs more than most tests do.
 */
export class ReusableTab {
  readonly context: BrowserContext;
  readonly page: Page;
  #devTools: CDPSession;
  #isChanged = false;
  #origins = new Set<string>();
  #ownListeners: Set<unknown>;

  static async open(context: BrowserContext) {
    const page = await context.newPage();
    return new ReusableTab(context, page, await context.newCDPSession(page));
  }

  private constructor(context: BrowserContext, page: Page, devTools: CDPSession) {
    this.context = context;
    this.page = page;
    this.#devTools = devTools;
    for (const owner of [page, context]) this.#watch(owner);
    context.on("page", () => (this.#isChanged = true));
    page.on("framenavigated", (frame) => this.#origins.add(new URL(frame.url() || "about:blank").origin));
    this.#ownListeners = new Set(this.#listeners().map(({ listener }) => listener));
  }

  /** Leaves no cookie, storage, cache, history, route or listener behind. Resolves to false if the tab must be closed. */
  async reset() {
    const { page } = this;
    const origin = new URL(page.url()).origin;
    // Only a document can clear the tab's session storage, and only for its own origin.
    this.#origins.delete(origin);
    if (this.#isChanged || page.isClosed() || this.#origins.size > 0) return false;
    for (const { owner, name, listener } of this.#listeners())
      if (!this.#ownListeners.has(listener)) owner.off(name, listener);
    // The client stores its checkpoint as the page goes.
    const expression = `sessionStorage.clear(); localStorage.clear(); Storage.prototype.setItem = () => {}; name = ""`;
    if ((await this.#devTools.send("Runtime.evaluate", { expression })).exceptionDetails) return false;
    await page.goto("about:blank");
    await Promise.all([page, this.context].map((owner) => owner.unrouteAll({ behavior: "ignoreErrors" })));
    await Promise.all([
      page.mouse.move(-1, -1),
      this.context.clearCookies(),
      this.#devTools.send("Network.clearBrowserCache"),
      this.#devTools.send("Page.resetNavigationHistory"),
    ]);
    this.#origins.clear();
    return true;
  }

  #watch(owner: Page | BrowserContext) {
    const names = [owner, Object.getPrototypeOf(owner)].flatMap(Object.getOwnPropertyNames);
    for (const name of names.filter((name) => LASTING.test(name))) {
      const value = owner[name];
      Object.defineProperty(owner, name, {
        get: () => {
          this.#isChanged = true;
          return value;
        },
      });
    }
  }

  #listeners() {
    return [this.page, this.context].flatMap((owner) =>
      owner.eventNames().flatMap((name) => owner.listeners(name).map((listener) => ({ owner, name, listener }))),
    );
  }
}
