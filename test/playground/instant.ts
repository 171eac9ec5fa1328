import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { faultsOf } from "./showcase.ts";

export function instantTests(app, browser) {
  test("two users share the kanban board, whose full column refuses a card", async () => {
    const [ann, bob] = [await browser.open(app.url("/kanban")), await browser.open(app.url("/kanban"))];
    const doing = (page) =>
      expect.poll(() => page.getByRole("list", { name: "Doing" }).locator(".kanban-card > span").allTextContents());
    async function moveRight(title) {
      await ann.getByRole("button", { name: `Move ${title}` }).focus();
      for (const key of ["Space", "ArrowRight", "Space"]) await ann.keyboard.press(key);
    }
    const three = ["Write the release notes", "Fix the login redirect", "Import from CSV"];
    await moveRight(three[0]);
    await doing(bob).toEqual(three);
    await moveRight("Price the team plan");
    await ann.getByText("Doing takes 3 cards.").waitFor();
    await doing(ann).toEqual(three);
    await bob.getByTitle(`Vote for ${three[0]}`).click();
    await expect.poll(() => ann.getByTitle(`Vote for ${three[0]}`).textContent()).toBe("▲ 1");
    await bob.getByRole("button", { name: `More for ${three[1]}` }).click();
    expect(await faultsOf(bob)).toEqual([]);
    await bob.getByRole("menuitem", { name: "Delete" }).click();
    await doing(ann).toEqual([three[0], three[2]]);
    await ann.getByLabel("New card").fill("Hire");
    await ann.keyboard.press("Enter");
    await bob.getByText("Hire").waitFor();
    await expect.poll(() => ann.getByLabel("New card").inputValue()).toBe("");
  });

  test("the dashboard follows the board, and its slow card comes later", async () => {
    const page = await browser.open(app.url("/dashboard"));
    const board = await browser.open(app.url("/kanban"));
    await page.getByRole("list", { name: "Most votes in all lanes" }).getByText("Translate the invoices (4)").waitFor();
    await board.getByTitle("Vote for Translate the invoices").click();
    await page.getByText("Translate the invoices (5)").waitFor();
  });

  test("Tiptap adds a note at once, Recharts follows the server, and Radix holds a field of the server's", async () => {
    const page = await browser.open(app.url("/islands"));
    await page.getByRole("textbox", { name: "Note" }).fill("Two words");
    await page.getByRole("button", { name: "Add note" }).click();
    await page.waitForSelector("li.muted");
    await expect.poll(() => page.locator(".recharts-bar-rectangle").count()).toBe(2);
    await page.getByRole("button", { name: "Actions" }).click();
    await page.getByRole("menuitem", { name: "Rename…" }).click();
    await page.getByRole("dialog").getByLabel("Title").fill("Mine");
    await expect.poll(() => page.title()).toBe("Mine");
    expect(browser.consoleMessages.filter(({ type }) => type === "error")).toEqual([]);
  });

  test("the data table filters, sorts, pages, and exports what is ticked", async () => {
    const page = await browser.open(app.url("/orders"));
    const firstRow = () => expect.poll(() => page.locator("tbody tr").first().locator("td").allTextContents());
    await page.getByRole("combobox", { name: "Country" }).fill("turk");
    await page.keyboard.press("Enter");
    await firstRow().toContain("Türkiye");
    await page.getByRole("link", { name: "Order", exact: true }).click();
    await page.waitForSelector("[aria-sort=ascending]");
    await page.getByLabel("Select 1003").click();
    await page.getByRole("link", { name: "Next" }).click();
    await firstRow().toContain("1093");
    await page.getByLabel("Select 1093").click();
    const [download] = await Promise.all([
      page.waitForEvent("download"),
      page.getByRole("link", { name: /Export/ }).click(),
    ]);
    expect(readFileSync(await download.path(), "utf8").match(/^\w+/gm)).toEqual(["Order", "1003", "1093"]);
    expect(await page.$eval(".source pre", (pre) => pre.scrollWidth - pre.clientWidth)).toBe(0);
  });
}
