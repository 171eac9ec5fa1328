import { describe, expect, test } from "vitest";
import { modes, useApp } from "../support/app.ts";
import { useBrowser } from "../support/browser.ts";
import { textsOf } from "../support/direct-page.ts";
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

  test("a boundary names the component at fault, and in development its file and line", async () => {
    for (const [fault, message] of [
      ["hooks", /^<Part>.* called another hook/],
      ["render-loop", /^<Part>.* is in a render loop/],
      ["effect-loop", /^<Part>.* is in a render loop/],
      ["promise-loop", /^<Part>.* is in a render loop/],
    ]) {
      // No boundary gets to catch a view's second loop.
      const { page, shows } = await open("/errors");
      await page.fill("input", fault);
      const shown = await page.textContent("#retry");
      expect(shown).toMatch(message);
      if (mode === "dev") expect(shown).toMatch(/pages\/errors\.tsx:\d+/);
      await logged(`onError: ${shown}`);
      await page.click("#retry");
      await shows("#part", "Fine ");
    }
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
    expect(await textsOf(page, "li, p > div")).toEqual(["a", "b", "c", "c", "Block"]);
    if (mode === "build") return expect(app.output).not.toMatch(/no key|is repeated|Invalid nesting/);
    await logged(new RegExp(`has no key, at \\S*${lineOf("pages/warnings.tsx", "const missing")}`));
    await logged(new RegExp(`"c" is repeated in a list, at \\S*${lineOf("pages/warnings.tsx", "const repeated")}`));
    await logged(/Invalid nesting: .*pages\/warnings\.tsx:\d+/);
  });
});
