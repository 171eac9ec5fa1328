import { expect, test } from "vitest";
import { startApp, useApp } from "../support/app.ts";
import { useBrowser, waitForConnection } from "../support/browser.ts";
import { startProxy } from "../support/proxy.ts";
import { FIRST_RELEASE, useThisCheckout } from "../support/released.ts";

const browser = useBrowser();
const app = useApp({ fixture: "use-form", mode: "build" });

test("a failed submit focuses the first invalid field, and an autofill that fires only change counts", async () => {
  const page = await browser.open(app.url("/secret"));
  await page.$eval("[name=name]", (field) =>
    Object.assign(field, { value: "Ada" }).dispatchEvent(new Event("change", { bubbles: true })),
  );
  await expect.poll(() => page.textContent("output")).toBe("Ada,");
  await page.click("button");
  await page.waitForSelector("[name=city]:focus");
});

test("a password stays out of the checkpoint", async () => {
  const page = await browser.open(app.url("/secret"));
  await page.fill("[name=name]", "Ada");
  await page.fill("[name=password]", "hunter2");
  await expect.poll(() => page.textContent("output")).toBe("Ada,7");
  expect(await page.content()).not.toContain("hunter2");
  // With the field gone from the page, only a checkpoint could bring its text back.
  await page.$eval("[name=password]", (field) => field.remove());
  await app.restart();
  await expect.poll(() => page.textContent("output")).toBe("Ada,");
});

test("what is typed into a row that is on its way to another place stays in that row", async () => {
  const proxy = await startProxy(app.port);
  const page = await browser.open(proxy.url("/rows"));
  proxy.stall("down");
  await page.click("#remove-0");
  await page.press("[name='rows.2']", "End");
  await page.keyboard.type("xy");
  await page.keyboard.press("Enter");
  proxy.resume();
  await expect.poll(() => page.textContent("output")).toBe("B,Cxy");
  expect(await page.$$eval("[name^=rows]", (all) => all.map(({ value }) => value))).toEqual(["B", "Cxy"]);
});

test("a form of the first release keeps its values and errors through an upgrade", async () => {
  const old = await startApp({ fixture: "use-form", mode: "build", release: FIRST_RELEASE });
  const page = await browser.open(old.url("/zod"));
  await page.getByLabel("Name").fill("Ad");
  await page.fill("[name='address.city']", "Graz");
  await page.waitForSelector("[aria-invalid]");
  useThisCheckout(old.root);
  await old.build();
  await Promise.all([page.waitForEvent("load"), old.restart()]);
  await waitForConnection(page);
  await expect.poll(() => page.inputValue("[name='address.city']")).toBe("Graz");
  await expect.poll(() => page.getByRole("alert").allTextContents()).toContain("Too short");
});

test.each(["Enter", "a click"])("a half-typed optional date holds back a submit by %s", async (way) => {
  const page = await browser.open(app.url("/rows"));
  await page.locator("[name=due]").pressSequentially("0304");
  await (way === "Enter" ? page.keyboard.press("Enter") : page.click("[type=submit]"));
  await page.getByText("This is not complete.").waitFor();
  await page.waitForFunction(() => !document.querySelector("[data-pending]"));
  expect(await page.textContent("output")).toBe("");
});

test("an ignored submit with new edits is reported", async () => {
  const proxy = await startProxy(app.port);
  const page = await browser.open(proxy.url("/rows"));
  proxy.stall("down");
  await page.locator("[name='rows.0']").pressSequentially("x\ny\n");
  proxy.resume();
  await expect.poll(() => page.locator("#pagewire-notice").allTextContents().then(String)).toContain("not sent");
});

test.each([
  [2, "have changed"],
  [3, ">x,x,x</output>"],
  [4, "have changed"],
])("a plain post of %i rows to a list of three gets %j", async (count, text) => {
  const [, name, value] = (await (await fetch(app.url("/rows"))).text()).match(
    /type="hidden" name="(.*?)" value="(.*?)"/,
  );
  const body = new URLSearchParams([[name, value], ...Array.from({ length: count }, (_, at) => [`rows.${at}`, "x"])]);
  expect(await (await fetch(app.url("/rows"), { method: "POST", body })).text()).toContain(text);
});
