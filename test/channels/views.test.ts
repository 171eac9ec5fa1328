import { afterAll, beforeAll, expect, test } from "vitest";
import { App } from "../support/app.ts";
import { useBrowser, visit, waitForConnection } from "../support/browser.ts";
import { startProxy } from "../support/proxy.ts";
import { startRedis } from "../support/redis.ts";
import { connectWire, getPage, openWire } from "../support/wire.ts";

const browser = useBrowser();
let redis;
let first;
let second;

beforeAll(async () => {
  redis = await startRedis();
  first = new App({ fixture: "real-time", mode: "build", env: { PAGEWIRE_REDIS_URL: redis.url } });
  await first.launch();
  second = await first.startAnother();
});
afterAll(() => Promise.all([first.close(), redis.close()]));

const join = (server, room, name) => browser.open(server.url(`/?room=${room}&name=${name}`));
const post = (body, query = "") => fetch(first.url(`/publish${query}`), { method: "POST", body });
const shows = (page, selector) => expect.poll(() => page.textContent(selector));

/** Joins as Bo with no browser. The function that it gives has every text that the list of people has had. */
async function watchPeople(room) {
  const wire = await openWire(second.url(`/?room=${room}&name=Bo`));
  const [, atFirst] = /id="people"[^>]*>([^<]*)/.exec(wire.page.html);
  return () => [atFirst, ...(wire.text.match(/(?<=")(?:Ada|Bo|,)*(?:Ada|Bo)(?=")/g) ?? [])];
}

const lists = (history) => expect.poll(() => history().at(-1));

test("an endpoint's message reaches views on both servers, past a failing listener, until the component goes", async () => {
  const [ada, bo] = await Promise.all([join(first, "feed", "Ada"), join(second, "feed", "Bo")]);
  await post("boom");
  for (const page of [ada, bo]) await shows(page, "#feed").toBe("boom");
  await second.waitForOutput("Error in a handler of <Faulty>");
  await bo.click("#hide");
  await bo.waitForSelector("#feed", { state: "detached" });
  await post("later");
  await shows(ada, "#feed").toBe("boom,later");
  expect(second.output).not.toContain("feed heard later");
});

test("a page gets what was published before its socket came, unless that has expired", async () => {
  const page = await browser.newPage();
  const { promise: released, resolve: release } = withResolvers();
  await page.route("**/client.js", (route) => released.then(() => route.continue()));
  await page.goto(first.url("/?room=early&name=Ada"), { waitUntil: "commit" });
  await post("kept");
  await post("expired", "?ttl=1");
  await post("kept too");
  release();
  await shows(page, "#feed").toBe("kept,kept too");
});

function withResolvers() {
  let resolve;
  const promise = new Promise((settle) => {
    resolve = settle;
  });
  return { promise, resolve };
}

test("a shared value counts every click on every server, and is in the first HTML", async () => {
  const pages = await Promise.all([join(first, "count", "Ada"), join(second, "count", "Bo")]);
  const clickOften = () => Array.from({ length: 50 }, () => document.querySelector("#add").click());
  await Promise.all(pages.map((page) => page.evaluate(clickOften)));
  for (const page of pages) await shows(page, "output").toBe("100");
  expect(await (await fetch(second.url("/?room=other"))).text()).toMatch(/<output[^>]*>100</);
});

test("presence does not flicker when a socket drops and lands on another server, and ends with the tab", async () => {
  const proxy = await startProxy(first.port);
  const ada = await browser.open(proxy.url("/?room=steady&name=Ada"));
  const history = await watchPeople("steady");
  await lists(history).toBe("Ada,Bo");
  const { length } = history();
  await ada.evaluate(() => document.addEventListener("pagewire:connect", () => Object.assign(window, { back: true })));
  proxy.setTarget(second.port);
  proxy.cut();
  await ada.waitForFunction(() => window.back);
  await shows(ada, "#people").toBe("Ada,Bo");
  expect(history().slice(length)).toEqual([]);
  await ada.goto("about:blank");
  await lists(history).toBe("Bo");
  expect(history().slice(length)).toEqual(["Bo"]);
});

test("a tab that stays away leaves, and is back with its socket", async () => {
  const proxy = await startProxy(first.port);
  const history = await watchPeople("away");
  const ada = await browser.open(proxy.url("/?room=away&name=Ada"));
  await lists(history).toBe("Bo,Ada");
  proxy.refuseConnections();
  proxy.cut();
  await lists(history).toBe("Bo");
  proxy.refuseConnections(false);
  await waitForConnection(ada);
  await lists(history).toBe("Bo,Ada");
});

test("a logout and a revalidation on one server reach the user's views on the other", async () => {
  const page = await join(second, "access", "Ada");
  await page.click("#login");
  await shows(page, "#user").toBe("ada");
  const loadedAt = await page.getAttribute("#user", "title");
  const admin = await visit(await browser.newPage(), first.url("/?room=access"));
  await admin.click("#revalidate");
  await expect.poll(() => page.getAttribute("#user", "title")).not.toBe(loadedAt);
  await page.request.post(first.url("/logout"));
  await shows(page, "#user").toBe("nobody");
});

test("a killed server's users are gone after presenceTimeoutMs", async () => {
  const doomed = await first.startAnother();
  const history = await watchPeople("crash");
  await (await connectWire(await getPage(doomed.url("/?room=crash&name=Ada")))).hello({ tab: "ada" });
  await lists(history).toBe("Bo,Ada");
  await doomed.stop("SIGKILL");
  await lists(history).toBe("Bo");
});
