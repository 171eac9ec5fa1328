import { describe, expect, test } from "vitest";
import { useApp } from "../support/app.ts";
import { useBrowser, waitForConnection } from "../support/browser.ts";
import { startProxy } from "../support/proxy.ts";

const browser = useBrowser();
const app = useApp({ fixture: "use-form", mode: "build" });

const errors = async (page) => (await page.getByRole("alert").allTextContents()).filter(Boolean);

async function fillIn(page, name) {
  await page.getByLabel("Name").fill(name);
  await page.fill("[name=age]", "42");
  await page.fill("[name='address.city']", "Graz");
  await page.check("[name=tags][value=b]");
  await page.selectOption("[name=sizes]", ["s", "m"]);
  await page.check("[name=plan][value=team]");
}

const SAVED = {
  name: "Ada",
  age: 42,
  address: { city: "Graz" },
  tags: ["b"],
  sizes: ["s", "m"],
  plan: "team",
  news: false,
};

describe.each(["zod", "valibot"])("useForm with %s", (library) => {
  test("shows a field's error once it is left, wired for screen readers, and takes it back while typing", async () => {
    const page = await browser.open(app.url(`/${library}`));
    const name = page.getByLabel("Name");
    await name.pressSequentially("Ad");
    await page.waitForSelector("form[data-dirty=true]");
    expect(await errors(page)).toEqual([]);
    await name.blur();
    await expect.poll(() => errors(page)).toEqual(["Too short"]);
    expect(await name.getAttribute("aria-invalid")).toBe("true");
    expect(await page.textContent(`[id="${await name.getAttribute("aria-describedby")}"]`)).toBe("Too short");
    await name.fill("Ada");
    await expect.poll(() => name.getAttribute("aria-invalid")).toBe(null);
  });

  test("shows every error after a submit, and a reset clears errors and values", async () => {
    const page = await browser.open(app.url(`/${library}`));
    await page.fill("[name=age]", "7");
    await page.check("[name=news]");
    await page.click("[type=submit]");
    await expect.poll(() => errors(page)).toEqual(["Too short", "Too young", "No city", "Pick a tag"]);
    await page.click("[type=reset]");
    await expect.poll(() => errors(page)).toEqual([]);
    await expect.poll(() => page.inputValue("[name=age]")).toBe("30");
    expect(await page.isChecked("[name=news]")).toBe(false);
    expect(await page.getAttribute("form", "data-dirty")).toBe("false");
  });

  test("is pending during a submit, shows the server's errors until the field changes, and gives typed values", async () => {
    const page = await browser.open(app.url(`/${library}`));
    await fillIn(page, "taken");
    await page.click("[type=submit]");
    await page.getByText("Saving").waitFor();
    await expect.poll(() => errors(page)).toEqual(["Taken", "Not saved"]);
    await page.getByLabel("Name").fill("Ada");
    await expect.poll(() => errors(page)).toEqual([]);
    await page.click("[type=submit]");
    await page.waitForSelector("output:not(:empty)");
    expect(JSON.parse(await page.textContent("output"))).toEqual(SAVED);
  });

  test("ignores a slow verdict on older values", async () => {
    const page = await browser.open(app.url(`/${library}`));
    const name = page.getByLabel("Name");
    await name.focus();
    await name.blur();
    await name.fill("slow");
    await name.fill("x");
    // A second slow check, in another tab, ends after the first.
    const other = await browser.open(app.url(`/${library}`));
    await other.getByLabel("Name").fill("slow");
    await other.getByLabel("Name").blur();
    await expect.poll(() => errors(other)).toEqual(["Reserved"]);
    expect(await errors(page)).toEqual(["Too short"]);
  });

  test("works with scripts switched off", async () => {
    const page = await browser.newPage({ javaScriptEnabled: false });
    await page.goto(app.url(`/${library}`));
    await fillIn(page, "A");
    await page.click("[type=submit]");
    await expect.poll(() => errors(page)).toEqual(["Too short"]);
    await page.getByLabel("Name").fill("Ada");
    await page.click("[type=submit]");
    await page.waitForSelector("output:not(:empty)");
    expect(JSON.parse(await page.textContent("output"))).toEqual(SAVED);
  });
});

test("a crash before the next checkpoint keeps the focus and the choices in selects, checkboxes and radios", async () => {
  const proxy = await startProxy(app.port);
  const page = await browser.open(proxy.url("/zod"));
  // The edits count as sent, and no checkpoint with them comes back.
  proxy.stall("down");
  await fillIn(page, "Ada");
  await app.stop("SIGKILL");
  proxy.cut();
  proxy.resume();
  await waitForConnection(page, "disconnected");
  await app.start();
  await page.waitForSelector("form[data-dirty=true]");
  expect(await page.evaluate(() => document.activeElement.value)).toBe("team");
  await page.click("[type=submit]");
  await page.waitForSelector("output:not(:empty)");
  expect(JSON.parse(await page.textContent("output"))).toEqual(SAVED);
});
