import { expect, test } from "vitest";
import { startApp, useApp } from "../support/app.ts";
import { useBrowser, visit, waitForConnection } from "../support/browser.ts";
import { FIRST_RELEASE, useThisCheckout } from "../support/released.ts";

const browser = useBrowser();
const app = useApp({ fixture: "use-form", mode: "build" });

test.each([true, false])(
  "with scripts: %s, a message of onSubmit shows, and its field has the focus",
  async (scripts) => {
    const page = await browser.newPage({ javaScriptEnabled: scripts });
    await (scripts ? visit(page, app.url("/zod")) : page.goto(app.url("/zod")));
    await page.getByLabel("Name").fill("taken");
    await page.fill("[name='address.city']", "Graz");
    await page.check("[name=tags][value=b]");
    await page.selectOption("[name=sizes]", ["s", "m"]);
    await page.click("[type=submit]");
    await page.getByText("Taken").waitFor();
    await page.waitForSelector("[name=name]:focus");
    await page.getByLabel("Name").fill("Ada");
    await page.click("[type=submit]");
    await page.waitForSelector("output:not(:empty)");
    expect(JSON.parse(await page.textContent("output"))).toMatchObject({ name: "Ada", tags: ["b"], sizes: ["s", "m"] });
  },
);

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
}, 300_000);

test.each(["Enter", "a click"])("a half-typed optional date holds back a submit by %s", async (way) => {
  const page = await browser.open(app.url("/rows"));
  await page.type("[name=due]", "0304");
  await (way === "Enter" ? page.keyboard.press("Enter") : page.click("[type=submit]"));
  await page.getByText("This is not complete.").waitFor();
  await page.waitForFunction(() => !document.querySelector("[data-pending]"));
  expect(await page.textContent("output")).toBe("");
});
