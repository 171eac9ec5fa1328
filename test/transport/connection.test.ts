/** What needs a real browser, real sockets or real HTTP. The rest is in reconnect.test.ts. */
import { describe, expect, test } from "vitest";
import { startApp, useApp } from "../support/app.ts";
import { useBrowser, waitForConnection } from "../support/browser.ts";
import { startProxy } from "../support/proxy.ts";
import { countLoads, heard, newUser, shows } from "../support/recovery-app.ts";

const settings = { slowEventMs: 300 };
const app = useApp({ fixture: "recovery", mode: "build", env: { SETTINGS: JSON.stringify(settings) } });
const browser = useBrowser();

async function open({ path = "/", blocked = false, ports = [app.port], using = browser } = {}) {
  const user = newUser(app);
  const proxy = await startProxy(ports);
  proxy.refuseUpgrades(blocked);
  const page = await using.open(proxy.url(user.path(path)));
  return { page, proxy, user, loads: countLoads(page) };
}

describe.each(["a WebSocket", "the HTTP fallback"])("over %s", (transport) => {
  const blocked = transport !== "a WebSocket";

  test("an event whose answer was lost is not run again, and its answer comes", async () => {
    const { page, proxy, user } = await open({ blocked });
    // The fallback sends nothing more until its last request has been answered.
    const answered = blocked && page.waitForResponse(/do=send&turn=2/);
    await page.click("#add");
    await answered;
    await shows(page, "output", "1");
    proxy.stall("down");
    await page.click("#add");
    await expect.poll(user.log).toEqual(["add 0", "add 1"]);
    proxy.cut();
    proxy.resume();
    await page.click("#add");
    await shows(page, "output", "3");
    expect(user.log()).toEqual(["add 0", "add 1", "add 2"]);
  });

  test("a closed tab ends its view at once", async () => {
    const { page, user } = await open({ blocked });
    await page.reload();
    await expect.poll(user.log).toEqual(["ended"]);
  });
});

test("the notice of an outage blocks nothing, and the app's own can stand in", async () => {
  const { page, proxy } = await open();
  await page.clock.install();
  async function outage(check) {
    proxy.refuseConnections();
    proxy.cut();
    await waitForConnection(page, "disconnected");
    await page.clock.fastForward(5000);
    await check(page.locator("#pagewire-notice"));
    proxy.refuseConnections(false);
    await page.evaluate(() => dispatchEvent(new Event("online")));
    await waitForConnection(page);
  }
  await outage(async (notice) =>
    expect(await notice.evaluate((node) => getComputedStyle(node).pointerEvents)).toBe("none"),
  );
  await page.evaluate(() => window.replaceNotice((text) => window.heard.push(`notice ${text}`)));
  await outage(async (notice) => expect(await notice.count()).toBe(0));
  expect((await heard(page)).slice(-3)).toEqual(["notice Reconnecting…", "notice undefined", "connect"]);
});

test("onPage hears of a slow event, with its element", async () => {
  const { page, user } = await open();
  await page.click("#slow");
  await expect.poll(() => heard(page)).toContain("slow-event click slow");
  user.store({ release: true });
  await shows(page, "output", "100");
});

describe("with a back-forward cache", () => {
  const using = useBrowser("chromium", { backForwardCache: true });

  test("a restored page reconnects with its state", async () => {
    const { page } = await open({ using });
    await page.click("#add");
    await shows(page, "output", "1");
    await page.click("#away");
    await shows(page, "button", "count 0");
    // Playwright loses track of a restored page, so it is driven through the protocol.
    const devtools = await page.context().newCDPSession(page);
    const run = async (expression) =>
      (await devtools.send("Runtime.evaluate", { expression, returnByValue: true })).result.value;
    await run("history.back()");
    await expect
      .poll(() => run("heard.filter((name) => /connect/.test(name))"))
      .toEqual(["connect", "disconnect", "connect"]);
    await run("document.querySelector('#add').click()");
    await expect.poll(() => run("document.querySelector('output').textContent")).toBe("2");
  });
});

test("under a base path and with no cookie, a page goes live, is rebuilt and falls back to HTTP", async () => {
  const config = 'import pagewire from "pagewire/vite";\nexport default { base: "/shop/", plugins: [pagewire()] };';
  const shop = await startApp({ fixture: "recovery", mode: "build", files: { "vite.config.ts": config } });
  const proxy = await startProxy(shop.port);
  const page = await browser.open(proxy.url("/shop/counter"));
  await page.click("button");
  await shows(page, "button", "count 1");
  // The next server is up first: after a long outage, each of the blocked attempts would wait for seconds.
  proxy.setTarget((await shop.startAnother()).port);
  proxy.refuseUpgrades();
  await shop.stop();
  await waitForConnection(page);
  await page.click("button");
  await shows(page, "button", "count 2");
  expect(await page.context().cookies()).toEqual([]);
}, 60_000);

describe("the HTTP fallback", () => {
  test("works behind a balancer that takes turns, and through a drain", async () => {
    const [one, two] = await Promise.all([app.startAnother(), app.startAnother()]);
    const { page, proxy, user, loads } = await open({ blocked: true, ports: [one.port, two.port] });
    for (let count = 1; count <= 10; count++) {
      await page.click("#add");
      await shows(page, "output", `${count}`);
    }
    expect((await heard(page)).filter((name) => name === "connect")).toHaveLength(1);
    await page.click("#slow");
    await expect.poll(user.log).toContain("slow began");
    const stopped = Promise.all([one.stop(), two.stop()]);
    await Promise.all([one.waitForOutput("Draining"), two.waitForOutput("Draining")]);
    await page.click("#changing");
    user.store({ release: true });
    await stopped;
    proxy.setTarget(app.port);
    await shows(page, "#changing", "1");
    await shows(page, "output", "110");
    expect(loads.count).toBe(0);
  });
});
