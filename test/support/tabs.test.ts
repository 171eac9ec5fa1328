import { once } from "node:events";
import { createServer } from "node:http";
import { afterAll, beforeAll, expect, test } from "vitest";
import { launchChromium } from "./chromium.ts";
import { ReusableTab } from "./tabs.ts";

let scriptRequests = 0;
const server = createServer(({ url }, response) => {
  if (url === "/script.js") {
    scriptRequests++;
    response.writeHead(200, { "content-type": "text/javascript", "cache-control": "max-age=3600, immutable" }).end();
  } else response.writeHead(200, { "content-type": "text/html" }).end('<script src="/script.js"></script>');
});
const url = (host = "127.0.0.1") => `http://${host}:${server.address().port}/`;
let browser;

beforeAll(async () => {
  await once(server.listen(0, "127.0.0.1"), "listening");
  browser = await launchChromium();
});
afterAll(async () => {
  await browser.close();
  server.close();
});

test("a reset leaves no cookie, storage, history, cached file or listener", async () => {
  const tab = await ReusableTab.open(await browser.newContext());
  const { page } = tab;
  const found = () =>
    page.evaluate(() => [document.cookie, localStorage.length, sessionStorage.length, history.length, window.name]);
  await page.goto(url());
  const atFirst = await found();
  await page.evaluate(`document.cookie = "a=1"; localStorage.a = 1; name = "a"; history.pushState(0, "", "/a");
    onpagehide = () => sessionStorage.setItem("a", 1)`);
  let loads = 0;
  page.on("load", () => loads++);
  scriptRequests = 0;
  expect(await tab.reset()).toBe(true);
  await page.goto(url());
  expect([await found(), scriptRequests, loads]).toEqual([atFirst, 1, 0]);
});

test("a tab is used again without its routes", async () => {
  const tab = await ReusableTab.open(await browser.newContext());
  await tab.page.goto(url());
  for (const owner of [tab.page, tab.context]) await owner.route("**", (route) => route.abort());
  expect(await tab.reset()).toBe(true);
  expect((await tab.page.goto(url())).ok()).toBe(true);
});

test.each([
  ["has a script for each document", ({ page }) => page.addInitScript("1")],
  ["has a clock", ({ page }) => page.clock.install()],
  ["has been offline", ({ page }) => page.context().setOffline(true)],
  ["has opened another", ({ page }) => page.context().newPage()],
  ["has been on two origins", ({ page }) => page.goto(url("localhost"))],
])("a tab that %s is not used again", async (_, change) => {
  const tab = await ReusableTab.open(await browser.newContext());
  await tab.page.goto(url());
  await change(tab);
  expect(await tab.reset()).toBe(false);
});
