import { expect, test } from "vitest";
import { useApp } from "../support/app.ts";
import { useBrowser } from "../support/browser.ts";
import { startProxy } from "../support/proxy.ts";

const app = useApp({ playground: true, mode: "build" });
const browser = useBrowser();

test("the search page ends on the results for what was typed last", async () => {
  const proxy = await startProxy(app.port, { delay: 150 });
  const page = await browser.open(proxy.url("/search"));
  const results = () => page.getByRole("list", { name: "Results" }).getByRole("listitem").allTextContents();
  await page.getByLabel("Time zone").pressSequentially("lisb", { delay: 170 });
  await expect.poll(results).toEqual(["Europe/Lisbon"]);
  expect(await page.getByLabel("Time zone").inputValue()).toBe("lisb");
  await page.getByLabel("Time zone").clear();
  await expect.poll(results).toEqual([]);
});
