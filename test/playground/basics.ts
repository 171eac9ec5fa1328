import { decode } from "cbor-x";
import { expect, test } from "vitest";
import { CHECKPOINT } from "../../runtime/protocol.ts";
import { recordFrames, visit } from "../support/browser.ts";

/** The patches that say that one event has started. */
const answers = (frames) => frames.received.filter((frame) => frame[1] === 1);

/** The counter, the todos and the table. */
export function basicTests(app, browser) {
  async function openRecorded(path) {
    const page = await browser.newPage();
    const frames = recordFrames(page);
    await visit(page, app.url(path));
    await expect.poll(() => frames.received.some((frame) => decode(frame)[1] === CHECKPOINT)).toBe(true);
    frames.clear();
    return { page, frames };
  }

  test("a counter click is at most 12 bytes up and 64 down, its checkpoint included", async () => {
    const { page, frames } = await openRecorded("/counter");
    await page.getByRole("button", { name: "Add one" }).click();
    await expect.poll(() => page.textContent("output")).toBe("1");
    // With the WebSocket's own header: 6 bytes up and 2 down.
    expect(frames.sent.map((frame) => frame.length + 6 <= 12)).toEqual([true]);
    expect(frames.received.map((frame) => frame.length + 2 <= 64)).toEqual([true]);
  });

  test("todos are added, ticked and removed", async () => {
    const { page, frames } = await openRecorded("/todos");
    for (const text of ["milk", "eggs"]) {
      await page.getByLabel("New todo").fill(text);
      await page.keyboard.press("Enter");
      await page.getByLabel(text).waitFor();
    }
    expect(await page.getByLabel("New todo").inputValue()).toBe("");
    frames.clear();
    await page.getByLabel("milk").check();
    await expect.poll(() => page.title()).toBe("1 to do");
    // The title goes without the rest of the head.
    expect(answers(frames)[0].length).toBeLessThan(160);
    await page.getByRole("button", { name: "Remove" }).first().click();
    await expect.poll(() => page.locator(".todos label").allTextContents()).toEqual(["eggs"]);
  });

  test("1,000 rows take at most 30 KB, and a swap moves two nodes in at most 200 bytes", async () => {
    const { page, frames } = await openRecorded("/table");
    await page.getByRole("button", { name: "Create" }).click();
    await expect.poll(() => page.locator("tbody tr").count()).toBe(1000);
    expect(answers(frames)[0].length).toBeLessThanOrEqual(30_000);

    frames.clear();
    const changes = await page.evaluateHandle(() => {
      const added = [];
      new MutationObserver((records) => added.push(...records.flatMap((record) => [...record.addedNodes]))).observe(
        document.querySelector("tbody"),
        { childList: true, subtree: true },
      );
      return { added, before: [...document.querySelectorAll("tbody tr")] };
    });
    await page.getByRole("button", { name: "Swap" }).click();
    await expect.poll(() => page.textContent("tbody tr:nth-child(2) td")).toBe("999");
    expect(await changes.evaluate(({ added, before }) => added.map((node) => before.indexOf(node)))).toEqual([1, 998]);
    expect(answers(frames)[0].length).toBeLessThanOrEqual(200);
  });

  test("rows are selected, updated and removed", async () => {
    const page = await browser.open(app.url("/table"));
    await page.getByRole("button", { name: "Create" }).click();
    await page.locator("tbody tr:nth-child(3) button").first().click();
    await expect.poll(() => page.locator("tr.selected td:first-child").allTextContents()).toEqual(["3"]);
    await page.getByRole("button", { name: "Update every 10th" }).click();
    await expect.poll(() => page.locator("tbody").getByText("!!!").count()).toBe(100);
    await page.locator("tbody tr:first-child button").last().click();
    await expect.poll(() => page.textContent("tbody td")).toBe("2");
  });
}

/** What the development server does in another way than a build. The last of them edits or restarts the app. */
export function servingTests(app, browser, mode) {
  test("links go over the socket", async () => {
    const page = await browser.open(app.url("/"));
    await page.evaluate(() => Object.assign(window, { marker: true }));
    await page.click("a[href='/counter']");
    await expect.poll(() => page.title()).toBe("Counter");
    await page.waitForURL("**/counter");
    expect(await page.evaluate(() => window.marker)).toBe(true);
  });

  test("the count outlives a restart of the server", async () => {
    const page = await browser.open(app.url("/counter"));
    await page.getByRole("button", { name: "Add one" }).click();
    await expect.poll(() => page.textContent("output")).toBe("1");
    if (mode === "build") await app.restart("SIGTERM");
    else {
      app.edit("pages/counter.tsx", "Count:", "Total:");
      await page.getByText("Total:").first().waitFor();
    }
    await page.getByRole("button", { name: "Add one" }).click();
    await expect.poll(() => page.textContent("output")).toBe("2");
  });
}
