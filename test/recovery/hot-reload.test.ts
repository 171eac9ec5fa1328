import { setTimeout as sleep } from "node:timers/promises";
import { afterEach, beforeEach, expect, onTestFailed, test } from "vitest";
import { useApp } from "../support/app.ts";
import { useBrowser } from "../support/browser.ts";
import { countLoads, shows } from "../support/recovery-app.ts";

const app = useApp({ fixture: "hot-reload", mode: "dev" });
const browser = useBrowser();
let page;
let loads;
let count;

const color = (selector) => page.locator(selector).evaluate((node) => getComputedStyle(node).color);
const overlays = () => page.locator("vite-error-overlay").count();
const timers = async () => (await fetch(app.url("/ticks"))).json();

beforeEach(async () => {
  page = await browser.open(app.url("/"));
  loads = countLoads(page);
  await page.evaluate(() => {
    window.step.click();
    window.badge.click();
  });
  await page.fill("input", "sent");
  await page.fill("textarea", "unsent");
  await shows(page, "#badge", "likes 1");
  count = await page.textContent("output");
});

afterEach(() => expect(loads.count, "page loads").toBe(0));

async function expectStateKept({ unsent = "unsent" } = {}) {
  expect(await page.textContent("output")).toBe(count);
  expect(await page.textContent("#badge")).toMatch(/ 1$/);
  expect([await page.inputValue("input"), await page.inputValue("textarea")]).toEqual(["sent", unsent]);
}

test("a page, a component in another file and a custom hook take new code and keep their state", async () => {
  app.edit("pages/index.tsx", "Title 1", "Title 2");
  await shows(page, "h1", "Title 2");
  app.edit("use-step.ts", "count + 1", "count + 10");
  app.edit("badge.tsx", "`likes ", "`stars ");
  await shows(page, "#badge", "stars 1");
  await expectStateKept();
  expect(await page.evaluate(() => document.activeElement.localName)).toBe("textarea");
  await page.click("#step");
  await shows(page, "output", "11");
  app.edit("badge.tsx", "`stars ", "`likes ");
  await shows(page, "#badge", "likes 1");
});

test("a change to a custom hook's hooks restarts the components that use it, and no others", async () => {
  app.edit("use-step.ts", "useState(0)", "useState(500)");
  await shows(page, "output", "500");
  expect(await page.textContent("#badge")).toBe("likes 1");
});

test("a save that empties the file and writes it a moment later ends with the new code", async () => {
  const source = app.read("pages/index.tsx");
  for (const pause of [15, 35]) {
    app.write("pages/index.tsx", "");
    await sleep(pause);
    app.write("pages/index.tsx", source.replace(/Title \d/, `Saved ${pause}`));
    await shows(page, "h1", `Saved ${pause}`);
  }
  await expect.poll(overlays).toBe(0);
  await expectStateKept();
});

test("such a save of a component shows no error page meanwhile, which would cost the typed text", async () => {
  const source = app.read("badge.tsx");
  app.write("badge.tsx", "");
  await sleep(200);
  app.write("badge.tsx", source.replace("`likes ", "`slow "));
  await shows(page, "#badge", "slow 1");
  app.write("badge.tsx", source);
  await shows(page, "#badge", "likes 1");
  await expectStateKept();
});

test("plain CSS and a CSS module are swapped, and a broken one and its fix cost no page load", async () => {
  app.edit("plain.css", "rgb(1, 0, 0)", "rgb(2, 0, 0)");
  await expect.poll(() => color("h1")).toBe("rgb(2, 0, 0)");
  for (const green of [2, 3]) {
    app.edit("card.module.css", /rgb\(.*\)/, `rgb(0, ${green}, 0)`);
    await expect.poll(() => color("main")).toBe(`rgb(0, ${green}, 0)`);
  }
  await expectStateKept();

  const source = app.read("card.module.css");
  onTestFailed(() => app.write("card.module.css", source));
  app.write("card.module.css", ".card { color: ");
  await expect.poll(overlays).toBe(1);
  app.write("card.module.css", source.replace(/rgb\(.*\)/, "rgb(0, 9, 0)"));
  await expect.poll(() => color("main")).toBe("rgb(0, 9, 0)");
  await expect.poll(overlays).toBe(0);
  await expectStateKept();
});

test("a syntax error in a page or in a component shows the overlay, and its fix recovers", async () => {
  for (const file of ["pages/index.tsx", "badge.tsx"]) {
    const source = app.read(file);
    // So that a failure here leaves no broken file for the next test.
    onTestFailed(() => app.write(file, source));
    app.write(file, `${source}\nconst = ;`);
    await expect.poll(overlays).toBe(1);
    expect(await page.locator("vite-error-overlay .window").textContent()).toContain(file);
    app.edit("plain.css", /$/, "\nh1 { top: 0 }");
    app.write(file, source.replace("<button", '<button title="fixed"'));
    await page.waitForSelector("[title=fixed]");
    await expect.poll(overlays).toBe(0);
    await expectStateKept();
    app.write(file, source);
    await page.waitForSelector("[title=fixed]", { state: "detached" });
  }
});

test("an error in a render shows, and its fix brings the state back", async () => {
  const source = app.read("badge.tsx");
  app.edit("badge.tsx", "  return", '  if (likes >= 0) throw new Error("Badly wrong");\n  return');
  await expect.poll(() => page.textContent("body")).toContain("Badly wrong");
  app.write("badge.tsx", source);
  await page.waitForSelector("#badge");
  // The error page has replaced the fields, and with them the text that no handler knew of.
  await expectStateKept({ unsent: "" });
});

test("no timer of the old code is left running", async () => {
  expect(await timers()).toEqual(["chain 1", "effect 1", "global 1", "interval 1", "once 1"]);
  app.edit("clock.ts", "VERSION = 1", "VERSION = 2");
  app.edit("pages/index.tsx", "effect 1", "effect 2");
  await expect.poll(timers).toEqual(["chain 2", "effect 2", "global 2", "interval 2", "once 1"]);
  await expectStateKept();
});

test("state that cannot be kept is named in a warning", async () => {
  await browser.open(app.url("/values"));
  await app.waitForOutput(/State of <Wallet> \(pages\/values.tsx:\d+.*an instance of Money/);
  await app.waitForOutput(/State of <Wallet>.*over maxCheckpointBytes/);
});
