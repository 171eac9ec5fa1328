import { join } from "node:path";
import { closeAll, render, type TestPage, type VisitOptions, visit } from "pagewire/testing";
import { afterEach } from "vitest";

/** The default would be too short for a busy machine. */
const timeoutMs = 30_000;

/**
 * Opens the pages of a fixture app with no browser and no port, each as a new user. The files that import this share a
 * process, so they must leave no mock or global behind. They run with `memo` off, and again with it on.
 * @example
 * const open = usePages("navigation");
 * test("counts", async () => {
 *   const page = await open("/");
 *   await page.click("#layout");
 *   expect(textOf(page, "#layout")).toBe("1");
 * });
 */
export function usePages(fixture: string) {
  afterEach(closeAll);
  const root = join(import.meta.dirname, "../fixtures", fixture);
  return (url: string, options?: VisitOptions) => visit(url, { root, timeoutMs, ...options });
}

/** The same for a component of the test's own. */
export function useRender(): typeof render {
  afterEach(closeAll);
  return (node, options) => render(node, { timeoutMs, ...options });
}

export const textOf = (page: TestPage, selector: string) => page.document.querySelector(selector)?.textContent;

export const addressOf = ({ url }: TestPage) => url.pathname + url.search + url.hash;

/** Clicks, and does not wait for what follows. */
export const clickNow = (page: TestPage, selector: string) => page.document.querySelector(selector).click();

/** Replaces a field's text, and does not wait for what follows. */
export function fillNow({ document }: TestPage, selector: string, value: string) {
  const field = Object.assign(document.querySelector(selector), { value });
  field.dispatchEvent(new document.defaultView.Event("input", { bubbles: true }));
}
