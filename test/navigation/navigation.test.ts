import { describe, expect, test } from "vitest";
import { useApp } from "../support/app.ts";
import { useBrowser, waitForConnection } from "../support/browser.ts";
import { address, control, follow, go, logged, roundTrip, shows } from "../support/navigation-app.ts";
import { startProxy } from "../support/proxy.ts";

const browser = useBrowser();
const app = useApp({ fixture: "navigation", mode: "build" });

const open = (path) => browser.open(app.url(path));

/** A live page with 300 ms of round trip. */
async function openSlow(path) {
  const proxy = await startProxy(app.port);
  const page = await browser.open(proxy.url(path));
  proxy.setDelay(150);
  return { page, proxy };
}

const scrolled = (page) => page.evaluate(() => scrollY);
const scrollTo = (page, top) => page.evaluate((top) => window.scrollTo(0, top), top);
const entries = (page) => page.evaluate(() => history.length);
const back = (page) => page.evaluate(() => history.back());
const endOffset = (page) =>
  page.evaluate(() => Math.abs(Math.round(document.querySelector("#end")?.getBoundingClientRect().top)));

/** Clicks links so far apart that the server answers each, and so close that no answer has come. */
async function clickFast({ page, proxy }, hrefs) {
  proxy.setDelay(0);
  proxy.stall("down");
  for (const href of hrefs) {
    const sent = proxy.bytes.up;
    await follow(page, href);
    await expect.poll(() => proxy.bytes.up).toBeGreaterThan(sent);
    await control(app);
  }
  proxy.resume();
}

/** The same, from a page that has been scrolled. */
async function clickAhead(slow, hrefs) {
  await go(slow.page, "/long?page=2", "Long 2");
  await scrollTo(slow.page, 700);
  await clickFast(slow, hrefs);
}

describe("scroll and history", () => {
  test("a new page starts at the top, and Back and Forward restore scroll", async () => {
    const { page } = await openSlow("/long");
    await scrollTo(page, 1200);
    await go(page, "/long?page=2", "Long 2");
    expect(await scrolled(page)).toBe(0);
    await scrollTo(page, 500);
    await go(page, "/", "Home");
    await back(page);
    await shows(page, "Long 2");
    expect(await scrolled(page)).toBe(500);
    await back(page);
    await shows(page, "Long", "/long");
    expect(await scrolled(page)).toBe(1200);
    await page.evaluate(() => history.forward());
    await shows(page, "Long 2");
    expect(await scrolled(page)).toBe(500);
  });

  test("Back restores scroll after a reload", async () => {
    const page = await open("/long");
    await scrollTo(page, 1200);
    await go(page, "/", "Home");
    await page.reload();
    await waitForConnection(page);
    await back(page);
    await shows(page, "Long");
    await expect.poll(() => scrolled(page)).toBe(1200);
  });

  test.each([
    ["on the next page", "/long#end", "Long", "/long#end"],
    ["behind a redirect", "/moved#end", "Long", "/long#end"],
    ["that is rendered late", "/late#end", "Late", "/late#end"],
  ])("a hash scrolls to a target %s", async (_, href, heading, path) => {
    const { page } = await openSlow("/");
    await go(page, href, heading, path);
    await expect.poll(() => endOffset(page)).toBe(0);
  });

  test("Back restores scroll in content that is rendered late", async () => {
    const page = await open("/late");
    await page.waitForSelector("#end");
    await scrollTo(page, 900);
    await go(page, "/", "Home");
    await back(page);
    await expect.poll(() => scrolled(page)).toBe(900);
  });

  test("a hash on the same page is the browser's, and Back returns from it", async () => {
    const page = await open("/");
    await go(page, "/long", "Long");
    await scrollTo(page, 300);
    await follow(page, "/long#end");
    await expect.poll(() => endOffset(page)).toBe(0);
    await back(page);
    await expect.poll(() => scrolled(page)).toBe(300);
    expect(await page.evaluate(() => window.heard)).toEqual(["load", "/long"]);
  });

  test("a change of query can keep the position", async () => {
    const { page } = await openSlow("/long");
    await scrollTo(page, 800);
    await page.click("#keep");
    await shows(page, "Long 3", "/long?page=3");
    expect(await scrolled(page)).toBe(800);
  });

  test("only real navigation adds history", async () => {
    const page = await open("/");
    const before = await entries(page);
    await page.click("#replace");
    await shows(page, "Long", "/long");
    await follow(page, "/long");
    await roundTrip(page);
    expect(await entries(page)).toBe(before);
    await go(page, "/flow?render=redirect", "Item 1", "/item/1");
    expect(await entries(page)).toBe(before + 1);
  });

  test("the last of several fast clicks wins, even over a slower load", async () => {
    const { page, proxy } = await openSlow("/");
    const before = await entries(page);
    await clickFast({ page, proxy }, ["/item/held?gate=first", "/long", "/item/2"]);
    await shows(page, "Item 2", "/item/2");
    await control(app, "open=first");
    await roundTrip(page);
    await shows(page, "Item 2", "/item/2");
    expect(await entries(page)).toBe(before + 1);
  });

  test("a double click counts as one navigation, which is announced and can be undone", async () => {
    const slow = await openSlow("/");
    await clickAhead(slow, ["/item/1", "/item/1"]);
    await shows(slow.page, "Item 1", "/item/1");
    expect(await slow.page.textContent("[aria-live]")).toBe("Site");
    await back(slow.page);
    await shows(slow.page, "Long 2");
    expect(await scrolled(slow.page)).toBe(700);
  });

  test("the address follows the page when the last click was only a download", async () => {
    const slow = await openSlow("/");
    await clickAhead(slow, ["/item/1", "/download"]);
    await shows(slow.page, "Item 1", "/item/1");
  });

  test("Back wins over a handler's navigation that is on its way", async () => {
    const { page, proxy } = await openSlow("/");
    await go(page, "/flow", "Flow");
    proxy.stall();
    await page.click("#navigate");
    await page.evaluate(
      () =>
        new Promise((done) => {
          addEventListener("popstate", () => done());
          history.back();
        }),
    );
    proxy.resume();
    await shows(page, "Home", "/");
    await page.evaluate(() => history.forward());
    await shows(page, "Flow", "/flow");
  });
});

describe("links", () => {
  test("go over the socket, keep the layout's state and fire events", async () => {
    const page = await open("/");
    await roundTrip(page);
    await go(page, "/item/1", "Item 1");
    await go(page, "/item/missing", "Error 404");
    await go(page, "/long", "Long");
    expect(await page.textContent("#layout")).toBe("1");
    expect(await page.evaluate(() => window.heard)).toEqual(["load", "/item/1", "/item/missing", "/long"]);
  });

  test("are left to the browser when modified, targeted, downloads or foreign", async () => {
    const page = await open("/");
    const taken = await page.evaluate(() => {
      let prevented = false;
      addEventListener("click", (event) => {
        prevented = event.defaultPrevented;
        event.preventDefault();
      });
      const click = (selector, init = {}) => {
        document
          .querySelector(selector)
          .dispatchEvent(new MouseEvent("click", { bubbles: true, cancelable: true, ...init }));
        return prevented ? [selector + Object.keys(init)] : [];
      };
      const modifiers = [{ ctrlKey: true }, { metaKey: true }, { shiftKey: true }, { altKey: true }, { button: 1 }];
      return [
        ...modifiers.flatMap((init) => click("#replace", init)),
        ...["#blank", "#save", "#hard", "#mail", "#other", "#replace"].flatMap((selector) => click(selector)),
      ];
    });
    expect(taken).toEqual(["#replace"]);
  });

  test("to an endpoint run it once, and the connection stays up through a download", async () => {
    const { page } = await openSlow("/");
    const before = await logged(app, "download");
    await Promise.all([page.waitForEvent("download"), follow(page, "/download")]);
    await roundTrip(page);
    expect(await logged(app, "download")).toBe(before + 1);
    expect(await page.evaluate(() => window.heard)).toEqual(["load"]);
    expect(await address(page)).toBe("/");
  });

  test("to no route end in a page load: a file, or the 404 page", async () => {
    const page = await open("/");
    await go(page, "/nowhere", "Error 404");
    await waitForConnection(page);
    await follow(page, "/note.txt");
    await page.getByText("A plain file").waitFor();
    await page.goBack();
    await shows(page, "Error 404", "/nowhere");
  });

  test("still lead there when the server dies on the way", async () => {
    const page = await open("/");
    await follow(page, "/item/held?gate=crash");
    await expect.poll(() => logged(app, "waiting crash")).toBe(1);
    await app.restart("SIGKILL");
    await control(app, "open=crash");
    await shows(page, "Item held", "/item/held?gate=crash");
  });
});

test("after navigation the title is announced, and Tab starts from the top", async () => {
  const { page } = await openSlow("/");
  await go(page, "/long", "Long");
  expect(await page.textContent("[aria-live=assertive]")).toBe("A long page");
  await page.keyboard.press("Tab");
  expect(await page.evaluate(() => document.activeElement.getAttribute("href"))).toBe("/");
});

describe("redirects and errors", () => {
  test("thrown by a first render, they are the HTTP answer", async () => {
    const moved = await fetch(app.url("/flow?render=redirect"), { redirect: "manual" });
    expect([moved.status, moved.headers.get("location")]).toEqual([303, "/item/1"]);
    expect((await fetch(app.url("/flow?render=missing"))).status).toBe(404);
  });

  test("a render that redirects to itself ends as it does in a page load", async () => {
    const page = await open("/");
    const [request] = await Promise.all([page.waitForEvent("requestfailed"), follow(page, "/flow?render=loop")]);
    expect(request.failure().errorText).toContain("TOO_MANY_REDIRECTS");
  });
});

describe("useSearchParam", () => {
  test("keeps fast typing, focus and history, and ends with the last query's data", async () => {
    const { page } = await openSlow("/search");
    const before = await entries(page);
    await page.type("input", "fish & chips #1?", { delay: 35 });
    await expect.poll(() => page.textContent("output")).toBe("FISH & CHIPS #1?");
    await expect.poll(() => address(page)).toBe("/search?q=fish+%26+chips+%231%3F");
    expect(await page.evaluate(() => [document.activeElement.value, document.activeElement.selectionStart])).toEqual([
      "fish & chips #1?",
      16,
    ]);
    expect(await entries(page)).toBe(before);
    await page.fill("input", "");
    await expect.poll(() => address(page)).toBe("/search");
  });
});
