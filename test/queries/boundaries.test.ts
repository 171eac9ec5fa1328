import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test, vi } from "vitest";
import { clickNow, textOf, usePages } from "../support/pages.ts";
import { storeIn } from "./store.ts";

const openPage = usePages("data");
const open = (store, path) => openPage(`/${store.name}/${path}`, { onError() {} });
const shows = (page, selector) => expect.poll(() => textOf(page, selector));

const folder = mkdtempSync(join(tmpdir(), "pagewire-data-"));
beforeAll(() => void vi.stubEnv("DATA", folder));
afterAll(() => {
  vi.unstubAllEnvs();
  rmSync(folder, { recursive: true });
});

test("old content that waits for new goes on working", async () => {
  const store = storeIn(folder, { slow: ["c"] });
  const page = await open(store, "cards");
  await shows(page, "main").toBe("[a]A 0 0 0B");
  clickNow(page, "#next");
  await shows(page, "#next").toBe("[c]");
  clickNow(page, "b");
  await shows(page, "b").toBe("A 1 2 ");
  store.set({ slow: [] });
  await shows(page, "b").toBe("C 1 2 ");
});

test("an ErrorBoundary that shows a failed read tries other arguments by itself", async () => {
  const store = storeIn(folder, { failing: true });
  const page = await open(store, "picker");
  await shows(page, "u").toBe("The database is down");
  store.set({ failing: false });
  await page.click("button");
  await shows(page, "main").toBe("NextC");
});

test("an error reaches the ErrorBoundary, whose retry reads anew", async () => {
  const store = storeIn(folder, { slow: ["c"] });
  const page = await open(store, "cards");
  await shows(page, "main").toBe("[a]A 0 0 0B");
  clickNow(page, "#next");
  store.set({ failing: true });
  await shows(page, "u").toBe("The database is down");
  store.set({ failing: false, slow: [] });
  await page.click("u");
  await shows(page, "main").toBe("[c]C 0 0 0B");
});
