import "@radix-ui/react-dialog";
import { closeAll, visit } from "pagewire/testing";
import { afterEach, expect, test } from "vitest";

afterEach(closeAll);

test("islands run in pagewire/testing: their state, closures, content and portals", async () => {
  const page = await visit("/", { root: "test/fixtures/islands" });
  const texts = (selector) => [...page.document.querySelectorAll(selector)].map(({ textContent }) => textContent);
  await page.click("#data .label");
  await page.click("#add");
  await page.click("#portal");
  await page.type("#outside #draft", "hi");
  await page.click("#open");
  await page.click("[role=dialog] #in-dialog");
  expect(texts("#data, #notes, #said, #outside output, #wide")).toEqual([
    "1970,2,</pw-island>'\" one 1",
    "a,b",
    "0",
    "in a window",
    "hi 1",
  ]);
});

test("a visit waits for hydration, a form's action runs, and content that shows nowhere takes no input", async () => {
  const page = await visit("/fields", { root: "test/fixtures/islands" });
  expect(Object.keys(page.document.querySelector("#links")).join()).toContain("__react");
  await page.type("#comment input", "hi");
  await page.click("#comment button");
  expect(page.document.querySelector("#log").textContent).toBe("hi");
  await expect(page.type("[required]", "x")).rejects.toThrow("disabled");
});
