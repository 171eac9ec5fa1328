import { describe, expect, test } from "vitest";
import { useApp } from "../support/app.ts";
import { useBrowser } from "../support/browser.ts";
import { openRecords } from "./records-app.ts";

const app = useApp({ fixture: "records", mode: "build" });
const browser = useBrowser();
const open = (options?, path = "/shapes") => openRecords(app, browser, path, options);

const SHAPES = ["#guarded", "#ref", "#date", "#bytes", "#status", "#charge", "#nested"];

describe.each([
  ["a cut", async () => {}],
  ["a deploy", () => app.restart()],
])("across %s", (_, fault) => {
  test.each([
    [1, ["guarded", "ref", "date", "bytes", "send", "charge", "nested"]],
    // A ref is changed in place, which nothing can see.
    [2, ["ref"]],
  ])("handlers of every shape that were clicked for invoice 1 meet invoice %i", async (number, log) => {
    const { user, click, cut, change, reconnect } = await open();
    await cut();
    await click(...SHAPES);
    await change({ number });
    await fault();
    await reconnect();
    expect(user.log()).toEqual(log);
  });
});

test("a click that crosses a change of its record's amount or status is dropped", async () => {
  const { user, proxy, click, change, shows, drops } = await open();
  const observer = await browser.open(app.url(user.path("/shapes")));
  proxy.stall("down");
  await change({ number: 2 });
  await expect.poll(() => observer.textContent("h1")).toBe("Invoice 2");
  await click("#charge", "#status");
  proxy.resume();
  await shows("h1", "Invoice 2");
  await expect.poll(drops).toBe(2);
  expect(user.log()).toEqual([]);
});

describe("a query whose load fails", () => {
  test("is not taken on from a link until it has loaded", async () => {
    const { page, user, click, shows, notice } = await open({ stored: { failing: 2 } });
    await page.click("#next");
    await notice().toContain("could not be updated");
    await click("#param");
    await expect.poll(() => user.log().map((line) => line.trim())).toEqual(["param"]);
    expect(page.url()).not.toContain("number");
    user.store({});
    await shows("h1", "Invoice 2");
    await notice().toBe("");
    expect(page.url()).toContain("number=2");
  });

  test("names no record for a click when useSearchParam has set it", async () => {
    const { user, click, notice, drops } = await open({ stored: { failing: 2 } });
    await click("#second");
    await notice().toContain("could not be updated");
    await click("#param");
    await expect.poll(drops).toBe(1);
    expect(user.log()).toEqual([]);
  });
});

test("a link works while the guards cannot be run again, and the click before it does not", async () => {
  const { page, user, click, notice } = await open();
  user.store({ broken: true });
  await click("#coupon");
  await notice().toContain("could not be updated");
  await click("#guarded", "#away");
  await page.waitForURL(/elsewhere/);
  expect(user.log()).toEqual([]);
});

test("a link that is followed offline waits behind the events that wait", async () => {
  const { page, user, click, cut, reconnect } = await open();
  await cut();
  await click("#guarded", "#away");
  await reconnect();
  await page.waitForURL(/elsewhere/);
  expect(user.log()).toEqual(["guarded"]);
});

test("a slow handler's redirect survives a link that changes only the query", async () => {
  const { page, user, click, shows } = await open();
  await click("#pay", "#next");
  await shows("h1", "Invoice 2");
  user.store({ release: true });
  await page.waitForURL("**/thanks");
  expect(user.log()).toEqual(["began"]);
});

test("what another user's subscriber does is no part of the publisher's event", async () => {
  const { page, user, click, shows } = await open();
  await browser.open(`${app.url(user.path("/shapes"))}&guest`);
  await click("#greet");
  await expect.poll(user.log).toEqual(["began", "began"]);
  user.store({ release: true });
  await expect.poll(() => app.output).toContain("No guests.");
  await click("#rename");
  await shows("output", "new,,");
  expect(await page.locator("#pagewire-notice").count()).toBe(0);
});

test("taking the session's last value back keeps the page's state", async () => {
  const { page, click, shows } = await open();
  await click("#coupon");
  await page.fill("#text", "address");
  await shows("output", "old,address,X");
  await click("#no-coupon");
  await shows("output", "old,address,");
  await click("#rename");
  await shows("output", "new,address,");
});

test("a change in place to an object that two values share survives a crash", async () => {
  const { click, shows, cut, reconnect } = await open();
  await click("#choose", "#rename");
  await shows("output", "new,,");
  await cut();
  await app.restart("SIGKILL");
  await reconnect();
  await shows("output", "new,,");
});

test("the rest of a text whose field has become another record's goes to the notice", async () => {
  const { page, user, proxy, click, shows } = await open({}, "/editor");
  proxy.stall("down");
  await click("#open-B");
  await page.press("#text", "Control+End");
  await page.keyboard.type("x");
  proxy.resume();
  await shows("h1", "B");
  await page.waitForSelector("#pagewire-notice textarea:focus");
  await page.keyboard.type("yz");
  expect(await page.inputValue("#pagewire-notice textarea")).toMatch(/^A:A+xyz$/);
  expect(user.log()).toEqual([]);
});

test("a grid of 15,000 listeners has a small checkpoint, and comes back from a deploy", async () => {
  const { page, user, cut, reconnect } = await open({}, "/grid");
  const sizes = [];
  page.on("websocket", (socket) => socket.on("framesent", ({ payload }) => sizes.push(payload.length)));
  await cut();
  await app.restart();
  await reconnect();
  await page.click("p:last-of-type button:last-child");
  await expect.poll(user.log).toEqual(["1499 9"]);
  expect(Math.max(...sizes)).toBeLessThan(100_000);
});
