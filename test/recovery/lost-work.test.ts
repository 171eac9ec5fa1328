import { describe, expect, test } from "vitest";
import { CHECKPOINT_DELTA } from "../../runtime/protocol.ts";
import { useApp } from "../support/app.ts";
import { recordFrames, useBrowser, visit } from "../support/browser.ts";
import { openRecords } from "./records-app.ts";

const app = useApp({ fixture: "records", mode: "build" });
const browser = useBrowser();
const open = (path, options?) => openRecords(app, browser, path, options);

async function crash({ cut, reconnect }) {
  await cut();
  await app.restart("SIGKILL");
  await reconnect();
}

describe("a crash", () => {
  test("keeps all that was confirmed: in large state, changed in place, shared, or of a registered class", async () => {
    const tab = await open("/large");
    await tab.click("#choose", "#move", "#remove", "#tag", "#price");
    await tab.page.fill("#short", "typed");
    await tab.settled();
    await tab.shows("output", "999 901 6 new 1250 30000");
    await crash(tab);
    await tab.click("#toggle");
    await tab.shows("#toggle", "true");
    await tab.shows("output", "999 901 6 new 1250 30000");
    expect(await tab.page.inputValue("#short")).toBe("typed");
  });

  test.each(["#save", "#loose"])(
    "takes back what %s set before it was cut off, and keeps what was typed",
    async (button) => {
      const tab = await open("/form");
      const { page, shows, notice } = tab;
      await page.fill("#extra", "hidden meanwhile");
      await page.click(button);
      await shows("#save", "Saving…");
      await page.fill("#text", "meanwhile");
      await shows("output", "9");
      await crash(tab);
      await shows("#save", "Save");
      await notice().toContain("was interrupted");
      expect([await page.inputValue("#text"), await page.inputValue("#extra")]).toEqual([
        "meanwhile",
        "hidden meanwhile",
      ]);
    },
  );

  test("keeps a field's text that is too large for a checkpoint", async () => {
    const { page, user, shows, cut, reconnect } = await open("/form");
    await page.fill("#text", "y".repeat(600_000));
    await shows("output", "600000");
    await cut();
    await app.restart("SIGKILL");
    await reconnect();
    await shows("output", "600000");
    await page.click("#send");
    await expect.poll(user.log).toEqual([`send ${"y".repeat(20)}`]);
  });
});

describe("a failing load", () => {
  test.each([true, 503])("(%s) leaves the page as it is, says so, and is tried again", async (broken) => {
    const { page, user, change, shows, notice } = await open("/form");
    await page.fill("#text", "draft");
    await change({ broken });
    await notice().toContain("could not be updated");
    await page.fill("#text", "draft goes on");
    await shows("output", "13");
    user.store({ ids: ["N"] });
    await shows("h1", "Title N");
    await notice().toBe("");
    expect(await page.inputValue("#text")).toBe("draft goes on");
  });

  test("does the same for a rebuild", async () => {
    const { page, user, shows, notice, settled } = await open("/form");
    await page.fill("#text", "draft");
    await settled();
    user.store({ broken: 503 });
    await app.restart();
    await notice().toBe("Reconnecting…");
    user.store({ ids: ["N"] });
    await shows("h1", "Title N");
    expect(await page.inputValue("#text")).toBe("draft");
  });

  test("still shows the error page for a record that has gone", async () => {
    const { change, shows } = await open("/form");
    await change({ broken: 404 });
    await shows("h1", "404");
  });
});

describe("a limit", () => {
  test("holds back the click that would send the text from before a refused paste", async () => {
    const { page, user, shows, notice, drops } = await open("/form");
    await page.fill("#text", "earlier");
    await page.fill("#text", "z".repeat(1_100_000));
    await page.click("#send");
    await expect.poll(drops).toBe(3);
    await notice().toContain("the limit is 1024 KB");
    expect((await page.inputValue("#text")).length).toBe(1_100_000);
    await page.fill("#text", "shorter");
    await page.click("#send");
    await shows("output", "7");
    await expect.poll(user.log).toEqual(["send shorter"]);
    await notice().toBe("");
  });

  test("refuses a search parameter that no request could carry, and the page can still reconnect", async () => {
    const tab = await open("/form");
    await tab.page.fill("#query", "q".repeat(20_000));
    await tab.notice().toContain("too long");
    expect(tab.page.url()).not.toContain("qqq");
    expect((await tab.page.inputValue("#query")).length).toBe(20_000);
    await tab.cut();
    await tab.reconnect();
    await tab.page.fill("#query", "fine");
    await tab.page.waitForURL(/q=fine/);
  });
});

test("a handler that throws has its commands undone, and shows a notice that the app can translate", async () => {
  const { page, notice } = await open("/form");
  const state = () => page.$eval("#row", (row) => [row.hidden, row.style.display, row.className, row.title].join());
  await page.click("#hide");
  await notice().toContain("Something went wrong");
  await expect.poll(state).toBe("false,flex,plain,");
  await page.fill("#text", "a patch");
  await page.evaluate(() => window.replaceNotice((_, notice) => (document.title = notice?.kind ?? "")));
  await page.click("#hide");
  await expect.poll(() => page.title()).toBe("failed");
  await expect.poll(state).toBe("false,flex,plain,");
  await notice().toBe("");
});

test.each([
  ["SIGTERM", {}],
  ["SIGHUP", { PAGEWIRE_WORKERS: "1" }],
])("a cookie and a redirect arrive when their handler ends during %s", async (signal, env) => {
  const server = await app.startAnother(env);
  const { page, user, proxy, shows } = await open("/account");
  proxy.setTarget(server.port);
  proxy.cut();
  await visit(page, page.url());
  proxy.setDelay(100);
  await page.click("#order");
  await expect.poll(user.log).toEqual(["began"]);
  process.kill(server.process.pid, signal);
  await server.waitForOutput("Draining");
  user.store({ release: true });
  await page.waitForURL("**/thanks");
  expect((await page.context().cookies()).map(({ name }) => name)).toEqual(["pagewire"]);
  if (signal === "SIGTERM") await server.process.exited.then(() => proxy.setTarget(app.port));
  await page.fill("#search", "after");
  await shows("#searched", "after");
  await shows("#user", "buyer");
  await server.process.close();
});

test.each([
  ["a keystroke beside 30 KB", 100, (page) => page.press("#short", "k")],
  ["a toggle beside 30 KB", 100, (page) => page.dispatchEvent("#toggle", "click")],
  ["moving one of 1,000 rows", 200, (page) => page.dispatchEvent("#move", "click")],
  ["removing one of 1,000 rows", 90, (page) => page.dispatchEvent("#remove", "click")],
])("%s takes at most %i bytes, its checkpoint included", async (_, limit, act) => {
  const page = await browser.newPage();
  const frames = recordFrames(page);
  await visit(page, app.url("/large"));
  await expect.poll(() => frames.receivedBytes).toBeGreaterThan(50_000);
  frames.clear();
  for (let count = 1; count <= 20; count++) {
    await act(page);
    await page.waitForFunction(() => !document.querySelector("[data-pending]"));
  }
  expect(frames.received.filter((frame) => frame[2] === CHECKPOINT_DELTA)).toHaveLength(20);
  expect(frames.receivedBytes / 20).toBeLessThanOrEqual(limit);
});
