import { beforeAll, expect, test } from "vitest";
import { startApp, useApp } from "../support/app.ts";
import { useBrowser, visit } from "../support/browser.ts";
import { files } from "./hosts-app.ts";

const app = useApp({ files, mode: "build" });
const browser = useBrowser();
let withPolicy;
beforeAll(async () => {
  withPolicy = await app.startAnother({ POLICIES: "pagewire" });
});

async function open(server, path = "/sinks") {
  const page = await browser.newPage();
  await page.addInitScript(`self.ran ??= []; self.violations = [];
    addEventListener("securitypolicyviolation", (event) => /trusted/.test(event.violatedDirective) && violations.push(event.sample));
    document.addEventListener("pagewire:reconciled", () => (self.redraws = (self.redraws ?? 0) + 1));`);
  return visit(page, server.url(path));
}

const inFrame = (page, id) => page.frameLocator(id).locator("body").textContent();

/** A script's change to an attribute is one that the redraw has to take back. */
async function redraw(page) {
  await page.evaluate(
    'document.querySelector("#handler a").removeAttribute("onclick"), document.querySelector("#markup").removeAttribute("srcdoc")',
  );
  await page.click("#redraw");
  await expect.poll(() => page.evaluate("self.redraws")).toBe(1);
}

test("every sink works through the one policy, and text stays text", async () => {
  const page = await open(withPolicy);
  await page.click("#next");
  const scripts = ["body", "body-file", "head", "head-file", "markup", "markup-file", "svg", "svg-file"];
  await expect.poll(() => page.evaluate("ran.toSorted()")).toEqual(scripts);
  for (const step of ["2", "3"]) {
    await page.click("#next");
    await expect.poll(() => page.textContent("#next")).toBe(step);
  }
  const shown = () =>
    page.evaluate(`["#alone b", "#beside b", "template", "#json", "#data", "#long b:nth-of-type(3)"]
      .map((selector) => document.querySelector(selector)?.innerHTML)`);
  const expected = ["3", "3", "<b>3</b>", "[3]", "[3]", "more"];
  await expect.poll(shown).toEqual(expected);
  await page.click("#run");
  await expect.poll(() => page.textContent("#run")).toBe("42");
  await page.click("#command");
  await expect.poll(() => inFrame(page, "#commanded")).toBe("<b>command</b>");

  await redraw(page);
  expect(await shown()).toEqual(expected);
  expect(await page.getAttribute("#handler a", "onclick")).toBe("void 0");
  await expect.poll(() => inFrame(page, "#markup")).toBe("3");
  expect(await inFrame(page, "#text")).toBe(await page.textContent("#plain"));
  expect(await page.getAttribute("#plain", "onclick")).toBe(null);
  expect(await page.evaluate("[ran.toSorted(), violations]")).toEqual([scripts, []]);
});

test("an island shows the server's children", async () => {
  const page = await open(withPolicy, "/island");
  await page.click("#next");
  await page.click("#open");
  await page.waitForSelector("#slot");
  expect(await page.evaluate("violations")).toEqual([]);
});

test("a page whose CSP forbids the policy goes on without the markup, and says why", async () => {
  const page = await open(await app.startAnother({ POLICIES: "other" }));
  for (const step of ["1", "2"]) {
    await page.click("#next");
    await expect.poll(() => page.textContent("#next")).toBe(step);
  }
  await page.click("#run");
  await expect.poll(() => page.textContent("#run")).toBe("refused");
  await redraw(page);
  await page.click("#next");
  await expect.poll(() => page.textContent("#next")).toBe("3");
  expect(await page.evaluate("[ran, redraws]")).toEqual([[], 1]);
  expect(await page.innerHTML("#alone")).toBe("");
  expect(browser.consoleMessages.map(({ text }) => text).join()).toContain("trusted-types pagewire");
});

test("the latency switch of development needs no policy", async () => {
  const page = await open(await startApp({ files, mode: "dev", env: { POLICIES: "'none'" } }));
  await page.click("[role=radio][data-ms='100']");
  expect(await page.textContent("[aria-checked=true]")).toBe("+100 ms");
  expect(await page.evaluate("violations")).toEqual([]);
});

test("the browser keeps a session cookie whose name starts with __Host-", async () => {
  const server = await app.startAnother({ OPTIONS: JSON.stringify({ cookie: { name: "__Host-id" } }) });
  const page = await browser.newPage();
  await page.goto(server.url("/account?ann"));
  await page.goto(server.url("/account"));
  expect(await page.textContent("body")).toBe("ann");
});
