import { describe, expect, test } from "vitest";
import { modes, useApp } from "../support/app.ts";
import { useBrowser } from "../support/browser.ts";
import { openSlow } from "./slow-page.ts";

const browser = useBrowser();

describe.each(modes)("in %s", (mode) => {
  const app = useApp({ fixture: "events", mode });
  const logged = (text) => expect.poll(() => app.output).toMatch(text);
  const lineOf = (file, text) =>
    `${file}:${
      app
        .read(file)
        .split("\n")
        .findIndex((line) => line.includes(text)) + 1
    }`;

  async function open(path) {
    const opened = await openSlow(browser, app, path);
    // Only the server is under test here, but for one case in the build.
    if (mode === "dev" || path !== "/errors?slow") opened.proxy.setDelay(0);
    return opened;
  }

  test("an error in a handler or a timer is reported, and the page goes on", async () => {
    const { page, settled, shows } = await open("/errors?slow");
    for (const id of ["sync", "async"]) {
      await page.click(`#${id}`);
      await settled();
      await expect.poll(() => page.textContent("#pagewire-notice")).toContain("Something went wrong");
      expect(await page.locator("vite-error-overlay .message-body").allTextContents()).toEqual(
        mode === "dev" ? [`Error: ${id} failed`] : [],
      );
      await page.keyboard.press("Escape");
    }
    await page.click("#timer");
    await logged(/onError: sync failed \| handler \| <Errors>.* \| \/errors/);
    await logged(/onError: async failed \| handler \| <Errors>/);
    await logged("Error in a handler of <Errors>");
    await logged("timer failed");
    await page.click("#add");
    await shows("#add", "1");
    await settled();
  });

  test.each([
    ["render", /^render failed/],
    ["effect", /^effect failed/],
    ["child", /is not a valid child/],
    ["hooks", /^<Part>.* called another hook/],
    ["render-loop", /^<Part>.* is in a render loop/],
    ["effect-loop", /^<Part>.* is in a render loop/],
    ["promise-loop", /^<Part>.* is in a render loop/],
  ])("the nearest boundary catches a fault of kind %s, and retries", async (fault, message) => {
    const { page, shows } = await open("/errors");
    await page.fill("input", fault);
    const shown = await page.textContent("#retry, #outer");
    expect(shown).toMatch(message);
    if (mode === "dev" && shown.startsWith("<Part>")) expect(shown).toMatch(/pages\/errors\.tsx:\d+/);
    await logged(`onError: ${shown}`);
    expect(await page.locator("#outer").count()).toBe(0);
    await page.click("#retry");
    await shows("#part", "Fine ");
  });

  test("an error in a fallback goes to the next boundary", async () => {
    const { page, shows } = await open("/errors");
    await page.click("#add");
    await page.fill("input", "render");
    await shows("#outer", "fallback failed");
  });

  test("an error that no boundary catches, or state set after disposal, harms no other view", async () => {
    const [bystander, broken, leaving] = [await open("/errors"), await open("/errors"), await open("/errors")];
    await broken.page.fill("input", "uncaught");
    await expect.poll(() => broken.page.textContent("body")).toContain("500");
    await leaving.page.fill("input", "disposed");
    await leaving.shows("#part", "Fine disposed");
    await leaving.page.goto("about:blank");
    await logged("set after disposal");
    await bystander.page.click("#add");
    await bystander.shows("#add", "1");
  });

  test("keys and nesting are warned of with file and line, in development alone", async () => {
    const { page } = await open("/warnings");
    expect(await page.locator("li, p > div").allTextContents()).toEqual(["a", "b", "c", "c", "Block"]);
    if (mode === "build") return expect(app.output).not.toMatch(/no key|is repeated|Invalid nesting/);
    await logged(new RegExp(`has no key, at \\S*${lineOf("pages/warnings.tsx", "const missing")}`));
    await logged(new RegExp(`"c" is repeated in a list, at \\S*${lineOf("pages/warnings.tsx", "const repeated")}`));
    await logged(/Invalid nesting: .*pages\/warnings\.tsx:\d+/);
  });

  if (mode === "dev") return;

  test("a status that a slow handler throws does not replace the next page", async () => {
    const { page, push, shows } = await open("/errors");
    await page.click("#late");
    await page.click("a");
    await page.waitForURL("**/list");
    await push("xy");
    await page.click("#add");
    await shows("#add", "1");
    expect(await page.locator("li b").allTextContents()).toEqual(["x", "y"]);
  });

  describe("useAsync", () => {
    test("loads, keeps its value while loading again, and ignores an answer that was overtaken", async () => {
      const { page, push, shows } = await open("/async");
      await shows("button", "false/first/undefined");
      await page.fill("input", "slow");
      await shows("button", "true/first/undefined");
      await page.fill("input", "fast");
      await shows("button", "false/fast/undefined");
      await logged("aborted slow\n");
      await push();
      await page.fill("input", "slow again");
      await shows("button", "true/fast/undefined");
    });

    test("gives and reports an error, reloads, and follows a redirect without showing it as an error", async () => {
      const { page, shows } = await open("/async");
      await page.fill("input", "bad");
      await shows("button", "false/undefined/lookup failed");
      await logged("onError: lookup failed | effect | <Answer>");
      await page.fill("input", "runs");
      await shows("button", "false/run 1/undefined");
      await page.click("button");
      await shows("button", "false/run 2/undefined");
      await page.fill("input", "away");
      await page.waitForURL("**/list");
      await logged("aborted away");
      expect(app.output).not.toContain("rendered error for away");
    });

    test("aborts when its component goes, and when the view ends", async () => {
      const { page, settled } = await open("/async");
      for (const query of ["slow one", "gone", "slow two"]) await page.fill("input", query);
      await logged("aborted slow one");
      await settled();
      await page.goto("about:blank");
      await logged("aborted slow two");
    });
  });
});
