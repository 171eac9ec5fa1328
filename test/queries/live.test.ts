import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, describe, expect, onTestFinished, test } from "vitest";
import { film, settled, shows } from "../instant/far-away.ts";
import { useApp } from "../support/app.ts";
import { useBrowser, visit } from "../support/browser.ts";
import { startProcess } from "../support/process.ts";
import { startProxy } from "../support/proxy.ts";
import { startRedis } from "../support/redis.ts";
import { openWire } from "../support/wire.ts";
import { storeIn } from "./store.ts";

const DATA = mkdtempSync(join(tmpdir(), "pagewire-data-"));
const app = useApp({ fixture: "data", mode: "build", env: { DATA } });
const browser = useBrowser();
afterAll(() => rmSync(DATA, { recursive: true }));

const main = () => document.querySelector("main").textContent;

function createStore(first = {}) {
  const store = storeIn(DATA, first);
  const url = (path, server = app) => server.url(`/${store.name}/${path}`);
  return { ...store, url, changed: (server = app) => fetch(url("changed", server), { method: "POST" }) };
}

const textOf = async (answer) => /<main.*<\/main>/s.exec(await (await answer).text())[0].replace(/<[^>]*>/g, "");

describe("with a boundary", () => {
  test("the fallbacks go out at once, their work has begun, and each is replaced by itself", async () => {
    const store = createStore({ slow: ["a", "b"] });
    const page = await browser.open(store.url("cards"));
    expect([await page.textContent("main"), store.reads().sort()]).toEqual(["[a](card)(loaded)", ["a", "b"]]);
    store.set({ slow: ["a"] });
    await shows(page, "main").toBe("[a](card)B");
    store.set({ slow: [] });
    await shows(page, "main").toBe("[a]A 0 0 0B");
    const pending = await page.evaluate(async () => {
      const button = document.querySelector("#card button");
      button.click();
      await new Promise(queueMicrotask);
      return button.textContent;
    });
    await shows(page, "#card button").toBe("1");
    expect([pending, store.reads().length]).toEqual(["…", 2]);
  });

  test("a static page and a crawler get the whole page", async () => {
    const store = createStore();
    expect(await textOf(fetch(store.url("static")))).toBe("[a]A 0 0 0B");
    const headers = { "user-agent": "Mozilla/5.0 (compatible; Googlebot/2.1)" };
    expect(await textOf(fetch(createStore().url("cards"), { headers }))).toBe("[a]A 0 0 0B");
  });

  test("new arguments keep the old content, while the rest goes on", async () => {
    const store = createStore({ slow: ["c"] });
    const page = await browser.open(store.url("cards"));
    await shows(page, "main").toBe("[a]A 0 0 0B");
    const seen = await film(page, main);
    await page.click("#next");
    await shows(page, "#next").toBe("[c]");
    await seen();
    store.set({ slow: [] });
    await shows(page, "b").toBe("C 0 0 ");
    expect(await seen()).toEqual(["[a]A 0 0 0B", "[c]A 0 0 0B", "[c]C 0 0 0B"]);
  });
});

describe("with no boundary", () => {
  test("the HTML waits, a missing record is a 404, and a plain post gets the whole page", async () => {
    const store = createStore();
    const html = await (await fetch(store.url("note"))).text();
    expect(html).toMatch(/<title[^>]*>A<.*a: A/s);
    expect((await fetch(store.url("note?id=x"))).status).toBe(404);
    const body = new URLSearchParams({ "pagewire-form": /name="pagewire-form" value="([^"]*)"/.exec(html)[1] });
    const posted = await fetch(store.url("note?id=c"), { method: "POST", body, headers: { origin: app.url("") } });
    expect(await posted.text()).toContain('value="saved c"');
  });

  test("a navigation waits, and then changes the page and the address at once", async () => {
    const store = createStore();
    const page = await browser.open(store.url("cards"));
    await shows(page, "main").toBe("[a]A 0 0 0B");
    const seen = await film(page, () => location.search + document.querySelector("main").textContent);
    store.set({ slow: ["b"] });
    await page.click("#go");
    await page.waitForSelector("#pagewire-progress");
    store.set({ slow: [] });
    await settled(page);
    expect([await seen(), await page.title()]).toEqual([["[a]A 0 0 0B", "?id=bb: BSave"], "B"]);
  });

  test("typing that changes the arguments is kept, and a click meanwhile acts on what was shown", async () => {
    const store = createStore({ slow: ["c", "cb"] });
    const proxy = await startProxy(app.port, { delay: 50 });
    const page = await browser.open(store.url("note", proxy));
    const seen = await film(page, () => document.querySelector("h1").textContent);
    await page.fill("#id", "c");
    await page.keyboard.press("b");
    await expect.poll(store.reads).toEqual(["a", "c", "cb"]);
    await page.click("button");
    proxy.cut();
    await page.waitForEvent("websocket");
    store.set({ slow: [] });
    await settled(page);
    expect([await seen(), await page.inputValue("#id")]).toEqual([["a: A", "cb: CB"], "cb"]);
    expect(await page.inputValue("#draft")).not.toBe("saved cb");
  });
});

test("an invalidation reaches every server, from a script too, and an outage of Redis loses none", async () => {
  const redis = await startRedis();
  onTestFinished(() => redis.close());
  const env = { PAGEWIRE_REDIS_URL: redis.url };
  const [one, two] = await Promise.all([app.startAnother(env), app.startAnother(env)]);
  const store = createStore();
  const viewers = await Promise.all([one, one, two, two, two].map((server) => openWire(store.url("note", server))));
  const allShow = (text) => expect.poll(() => viewers.every((wire) => wire.text.includes(text))).toBe(true);
  store.set({ records: { a: "by an endpoint" } });
  await store.changed(one);
  await allShow("by an endpoint");
  expect(store.reads()).toHaveLength(4);

  store.set({ records: { a: "by a script" } });
  const script = 'import { query } from "pagewire"; await query("record", () => {}).invalidate()';
  await startProcess(process.execPath, ["--input-type=module", "-e", script], { env }).succeeded();
  await allShow("by a script");

  await redis.stop();
  await two.waitForOutput("Redis is unreachable");
  store.set({ records: { a: "in the outage" } });
  expect((await store.changed(one)).status).toBe(200);
  await redis.start();
  await allShow("in the outage");
});

test("text that grows costs its growth, as text, markup, an attribute and a value", async () => {
  const page = await browser.newPage();
  let bytes = 0;
  page.on("websocket", (socket) =>
    socket.on("framereceived", ({ payload }) => {
      bytes += payload.length;
    }),
  );
  await visit(page, app.url("/answer"));
  const texts = () =>
    page.evaluate(() => {
      const { value, title } = document.querySelector("textarea");
      const shown = ["p", "pre", "#html b"].map((each) => document.querySelector(each).textContent.replace(/▍$/, ""));
      return [...new Set([...shown, value, title])];
    });
  for (const more of ["more", "moremore"]) {
    bytes = 0;
    await page.click("button");
    await expect.poll(texts).toEqual(["Start ".repeat(12_000) + more]);
    await settled(page);
  }
  expect(bytes).toBeLessThan(300);
  await page.fill("input", "A lönger");
  await page.keyboard.press("Enter");
  await settled(page);
  const whole = "A lönger wörd 😀 ".repeat(200).match(/.{3}/g);
  expect(await texts()).toEqual([whole.join("").toWellFormed()]);
  expect(bytes / whole.length).toBeLessThan(220);
});

test("the locale is right at once, and the time zone once the page is live and from then on", async () => {
  const page = await browser.newPage({ locale: "de-CH", timezoneId: "Asia/Tokyo" });
  expect(await (await page.goto(app.url("/clock"))).text()).toContain("de-CH UTC 00:00:00 /clock");
  await shows(page, "output").toBe("de-CH Asia/Tokyo 09:00:00 /clock");
  await page.waitForFunction(() => document.cookie.includes("Tokyo"));
  expect(await (await page.goto(app.url("/fr/clock"))).text()).toContain("de-CH Asia/Tokyo 09:00:00 /fr/clock");
  const headers = { "accept-language": "<b>, fr;q=0.2, x-y-z, pt-br;q=0.8, es;q=0", cookie: "pagewire-zone=Mars/Base" };
  expect(await (await fetch(app.url("/clock"), { headers })).text()).toContain("pt-BR UTC");
  expect((await fetch(app.url("/xx/clock"))).status).toBe(404);
});
