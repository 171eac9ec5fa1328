import { beforeEach, expect, test, vi } from "vitest";
import { clickNow, textOf, usePages } from "../support/pages.ts";

const open = usePages("bridge");

let log;
beforeEach(() => {
  log = vi.spyOn(console, "log").mockImplementation(() => {});
  return () => log.mockRestore();
});

const stepOf = (page) => page.document.querySelector("#next")?.title;

test("a flow awaits a click, a change and a submit, and a double click answers one step", async () => {
  const page = await open("/flow");
  expect(stepOf(page)).toBe("one");
  clickNow(page, "#next");
  await page.click("#next");
  expect(stepOf(page)).toBe("two");
  await page.click("#next");
  await page.fill("#size", "Large");
  await page.type("[name=name]", "Ada\n");
  expect(textOf(page, "#wizard")).toBe("Large for Ada");
});

test.each([
  ["timeout", "TimeoutError"],
  ["throw", "Failed"],
  ["NaN timeout", "RangeError"],
])("a %s shows as %s", async (mode, shown) => {
  const page = await open(`/flow?mode=${mode}`, { onError() {} });
  await expect.poll(() => textOf(page, "#wizard")).toBe(shown);
});

test("a step that is replaced ends its flow, which is no error", async () => {
  const page = await open("/flow");
  await page.click("#cancel");
  await page.click("#delete");
  expect([textOf(page, "#wizard"), page.document.querySelectorAll("dialog").length]).toEqual(["Cancelled", 1]);
});

test("leaving aborts a flow, and only a fault of its own is reported", async () => {
  const errors = [];
  const page = await open("/flow?mode=closed", { onError: ({ message }) => errors.push(message) });
  await page.goto("/flow?mode=clean-up");
  expect(log).toHaveBeenCalledWith("aborted closed");
  await page.click("a");
  await expect.poll(() => errors).toEqual(["clean-up failed"]);
});
