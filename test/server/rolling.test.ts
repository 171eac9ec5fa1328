import { appendFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { App } from "../support/app.ts";
import { useBrowser, waitForConnection } from "../support/browser.ts";
import { startProxy } from "../support/proxy.ts";
import { SECOND_RELEASE, useRelease, useThisCheckout } from "../support/released.ts";
import { documentedNginx } from "./documented-nginx.ts";
import { patiently } from "./servers.ts";

const browser = useBrowser();

const env = { PAGEWIRE_SECRET: "0f8b2c1d9e7a46533c1b7d90aa41e6f2" };
const [released, current, next] = [1, 2, 3].map(() => new App({ fixture: "rolling", mode: "build", env }));

/** Each has a client, a stylesheet and an island of its own. */
async function launch(app, number, install) {
  await app.prepare();
  await install(app.root);
  app.write("style.css", `h1 { color: rgb(${number}, 0, 0) }`);
  app.edit("badge.client.tsx", "island one", `island ${number}`);
  await app.build();
  await app.start();
}

beforeAll(
  () =>
    Promise.all([
      launch(released, 1, (root) => useRelease(root, SECOND_RELEASE)),
      launch(current, 2, () => {}),
      launch(next, 3, (root) => appendFileSync(join(useThisCheckout(root), "lib/browser/client.js"), "\n;")),
    ]),
  300_000,
);
afterAll(() => Promise.all([released, current, next].map((app) => app.close())));

const look = () => `${getComputedStyle(document.querySelector("h1")).color} ${document.querySelector("b").textContent}`;

/** Its socket may reach the other release, which has it reload once, and then try until the balancer picks its own. */
async function expectWorking(page, count = "1") {
  await page.waitForSelector('html[data-pagewire="connected"]', { state: "attached", timeout: 90_000 });
  await expect.poll(() => page.evaluate(look), patiently).toMatch(/^rgb\((\d), 0, 0\) island \1$/);
  await page.click("button");
  // A reload may have been on its way while the page was live. A click that it overtakes is dropped, and the user is told.
  const outcome = () =>
    document.querySelector("#pagewire-notice")?.textContent || document.querySelector("button")?.textContent;
  await expect.poll(() => page.evaluate(outcome)).toMatch(new RegExp(`^${count}$|your last action`, "i"));
  await waitForConnection(page);
  if ((await page.textContent("button")) !== count) await page.click("button");
  await expect.poll(() => page.textContent("button")).toBe(count);
}

async function openTabs(balancer) {
  const open = async () => {
    const page = await browser.newPage();
    await page.goto(balancer.url("/"), { waitUntil: "commit" });
    await expectWorking(page);
  };
  for (const _ of [1, 2]) await Promise.all([open(), open(), open()]);
}

test("behind the documented nginx, every new tab works while the last release and this one both serve", async () => {
  await openTabs(await documentedNginx([released, current]));
}, 120_000);

test("so it does behind a balancer that knows nothing of it, between this release and the next", async () => {
  await openTabs(await startProxy([current.port, next.port]));
}, 120_000);

test("a file that no server has ends in a 404 that no cache keeps", async () => {
  const response = await fetch(current.url("/_pagewire/assets/gone-1234.css"));
  expect([response.status, response.headers.get("cache-control")]).toEqual([404, "no-store"]);
});

test("a tab whose reload met the old release goes on at once when that has gone", async () => {
  const proxy = await startProxy(current.port);
  const page = await browser.open(proxy.url("/"));
  await expectWorking(page);
  await page.evaluate(() => sessionStorage.setItem("pagewire-reloaded", JSON.stringify([Date.now(), 3_600_000])));
  proxy.setTarget(next.port);
  await Promise.all([page.waitForEvent("domcontentloaded"), proxy.cut()]);
  await expectWorking(page, "2");
});
