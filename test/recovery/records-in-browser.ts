import { expect } from "vitest";
import { visit, waitForConnection } from "../support/browser.ts";
import { startProxy } from "../support/proxy.ts";
import { heard, newUser } from "../support/recovery-app.ts";

/** Opens a page of the records fixture behind a proxy, with a database of its own. */
export async function openRecords(app, browser, path, { user: name, stored }: { user?: string; stored?: object } = {}) {
  const user = newUser(app);
  const proxy = await startProxy(app.port);
  const page = await browser.newPage();
  const logIn = (who) => page.context().request.post(app.url(`/login?user=${who}`));
  if (stored) user.store(stored);
  if (name) await logIn(name);
  await visit(page, proxy.url(user.path(path)));
  const settled = () => page.waitForFunction(() => !document.querySelector("[data-pending]"));
  return {
    page,
    proxy,
    user,
    logIn,
    settled,
    shows: (selector, text) => expect.poll(() => page.textContent(selector)).toBe(text),
    notice: () => expect.poll(() => page.locator("#pagewire-notice").allTextContents().then(String)),
    drops: async () => (await heard(page)).length,
    /** All in one turn, so that no patch comes between them. */
    click: (...selectors) =>
      page.evaluate(
        (all) => all.map((each) => document.querySelector(each)).map((button) => button.click()),
        selectors,
      ),
    /** Another user writes, and the page's view hears of it. */
    async change(data) {
      user.store(data);
      await fetch(app.url(user.path("/changed")), { method: "POST" });
    },
    async cut() {
      proxy.refuseConnections();
      proxy.cut();
      await waitForConnection(page, "disconnected");
    },
    async reconnect() {
      proxy.refuseConnections(false);
      await page.evaluate(() => dispatchEvent(new Event("online")));
      await waitForConnection(page);
      await settled();
    },
  };
}
