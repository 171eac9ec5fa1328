import { runnerImport } from "vite";

/** The tests' own launcher, which is TypeScript. */
export async function launch() {
  const load = async (name) => (await runnerImport(new URL(`../support/${name}.ts`, import.meta.url).pathname)).module;
  return (await load("chromium")).launchChromium();
}

export async function openPage(browser, url) {
  const page = await browser.newPage();
  await page.goto(url);
  await page.waitForSelector("html[data-pagewire=connected]", { state: "attached" });
  return page;
}
