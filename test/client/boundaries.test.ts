import { beforeEach, describe, expect, test, vi } from "vitest";
import { receivers } from "../fixtures/events/pushes.ts";
import { clickNow, fillNow, textOf, usePages } from "../support/pages.ts";

const openPage = usePages("events");
const open = (path) => openPage(path, { onError() {} });

let output = "";
beforeEach(() => {
  output = "";
  vi.spyOn(console, "log").mockImplementation((line) => (output += `${line}\n`));
  // happy-dom complains of each frame in the list page.
  vi.spyOn(console, "error").mockImplementation(() => {});
  return () => vi.restoreAllMocks();
});

const logged = (text) => expect.poll(() => output).toContain(text);
const shows = (page, selector, text) => expect.poll(() => textOf(page, selector)).toBe(text);
const push = (text = "") => [...receivers].map((receive) => receive(text));

test.each([
  ["render", /^render failed/],
  ["effect", /^effect failed/],
  ["child", /is not a valid child/],
  ["hooks", /^<Part>.* called another hook/],
  ["render-loop", /^<Part>.* is in a render loop/],
  ["effect-loop", /^<Part>.* is in a render loop/],
  ["promise-loop", /^<Part>.* is in a render loop/],
])("the nearest boundary catches a fault of kind %s, and retries", async (fault, message) => {
  const page = await open("/errors");
  await page.fill("input", fault);
  await expect.poll(() => textOf(page, "#retry")).toMatch(message);
  await logged(`onError: ${textOf(page, "#retry")}`);
  expect(textOf(page, "#outer")).toBeUndefined();
  await page.click("#retry");
  expect(textOf(page, "#part")).toBe("Fine ");
});

test("an error in a fallback goes to the next boundary", async () => {
  const page = await open("/errors");
  await page.click("#add");
  await page.fill("input", "render");
  expect(textOf(page, "#outer")).toBe("fallback failed");
});

test("a status that a slow handler throws does not replace the next page", async () => {
  const page = await open("/errors");
  clickNow(page, "#late");
  clickNow(page, "a");
  await expect.poll(() => page.url.pathname).toBe("/list");
  await expect.poll(() => receivers.size).toBe(2);
  push("xy");
  await page.click("#add");
  expect(textOf(page, "#add")).toBe("1");
  expect(Array.from(page.document.querySelectorAll("li b"), (each) => each.textContent)).toEqual(["x", "y"]);
});

describe("useAsync", () => {
  test("loads, keeps its value while loading again, and ignores an answer that was overtaken", async () => {
    const page = await open("/async");
    expect(textOf(page, "button")).toBe("false/first/undefined");
    fillNow(page, "input", "slow");
    await shows(page, "button", "true/first/undefined");
    fillNow(page, "input", "fast");
    await shows(page, "button", "false/fast/undefined");
    await logged("aborted slow\n");
    push();
    fillNow(page, "input", "slow again");
    await shows(page, "button", "true/fast/undefined");
  });

  test("gives and reports an error, reloads, and follows a redirect without showing it as an error", async () => {
    const page = await open("/async");
    await page.fill("input", "bad");
    expect(textOf(page, "button")).toBe("false/undefined/lookup failed");
    await logged("onError: lookup failed | effect | <Answer>");
    await page.fill("input", "runs");
    expect(textOf(page, "button")).toBe("false/run 1/undefined");
    await page.click("button");
    expect(textOf(page, "button")).toBe("false/run 2/undefined");
    await page.fill("input", "away");
    expect(page.url.pathname).toBe("/list");
    await logged("aborted away");
    expect(output).not.toContain("rendered error for away");
  });

  test("aborts when its component goes, and when the view ends", async () => {
    const page = await open("/async");
    fillNow(page, "input", "slow one");
    await shows(page, "button", "true/first/undefined");
    fillNow(page, "input", "gone");
    await logged("aborted slow one");
    fillNow(page, "input", "slow two");
    await shows(page, "button", "true/undefined/undefined");
    await page.close();
    await logged("aborted slow two");
  });
});
