import { describe, expect, test } from "vitest";
import { faultsOf } from "../playground/showcase.ts";
import { useApp } from "../support/app.ts";
import { useBrowser, visit, waitForConnection } from "../support/browser.ts";
import { film, openFar, settled, shows } from "./far-away.ts";

const app = useApp({ fixture: "instant", mode: "build" });
const browser = useBrowser();
const focused = (page) => page.evaluate(() => document.activeElement.textContent);

async function press(page, ...keys) {
  for (const key of keys) await page.keyboard.press(key);
}

/** While the line is stalled, whatever shows is the browser's own doing. */
async function openStalled(path, options?) {
  const far = await openFar(app, browser, path, options);
  far.proxy.stall();
  return far;
}

test("a menu is opened, walked and closed by the keys, beside its button", async () => {
  const { page, proxy } = await openStalled("/kit");
  const button = page.getByRole("button", { name: "More" });
  await button.focus();
  const walk = [];
  for (const key of ["ArrowDown", "ArrowDown", "End", "ArrowDown", "d", "Escape", "ArrowUp"]) {
    await press(page, key);
    walk.push(`${await focused(page)} ${await button.getAttribute("aria-expanded")}`);
  }
  expect(walk).toEqual(["Copy true", "Delete true", "End true", "Copy true", "Delete true", "More false", "End true"]);
  const gap = async () => (await page.getByRole("menu").boundingBox()).y - (await button.boundingBox()).y;
  await expect.poll(gap).toBeLessThan(50);
  expect(await faultsOf(page)).toEqual([]);
  await press(page, "Tab");
  expect([await focused(page), await page.getByRole("menu").count()]).toEqual(["Why", 0]);
  await button.click();
  await page.getByRole("menuitem", { name: "Delete" }).click();
  expect([await focused(page), await page.getByRole("menu").count()]).toEqual(["More", 0]);
  proxy.resume();
  await shows(page, "output").toBe("deleted/banana");
  await press(page, "Enter", "End", "Enter");
  await shows(page, "h1").toBe("End");
});

test("a tooltip describes its control, shows for the pointer and the keyboard, and goes with Escape", async () => {
  const { page } = await openStalled("/kit");
  const why = page.getByRole("button", { name: "Why", description: "Explained" });
  const tips = () => page.getByRole("tooltip").count();
  await why.hover();
  expect(await tips()).toBe(1);
  await press(page, "Escape");
  expect(await tips()).toBe(0);
  await page.getByRole("button", { name: "More" }).focus();
  await press(page, "Tab");
  expect([await tips(), await faultsOf(page)]).toEqual([1, []]);
  await press(page, "Tab");
  expect(await tips()).toBe(0);
});

describe("a combobox", () => {
  const offered = (page) => page.getByRole("option").allTextContents();

  test("filters and is chosen from in the browser, and goes back if the server does not take the choice", async () => {
    const { page, proxy } = await openStalled("/kit");
    const fruit = page.getByRole("combobox", { name: "Fruit" });
    expect(await fruit.inputValue()).toBe("Banana");
    await fruit.fill("ap");
    expect([await offered(page), await faultsOf(page)]).toEqual([["Apple", "Apricot"], []]);
    await fruit.fill("zz");
    expect([await page.getByText("No matches").first().isVisible(), await faultsOf(page)]).toEqual([true, []]);
    await press(page, "Escape");
    expect(await fruit.inputValue()).toBe("Banana");
    await fruit.fill("peche");
    await press(page, "Enter");
    expect([await fruit.inputValue(), await offered(page)]).toEqual(["Pêche", []]);
    proxy.cut();
    proxy.resume();
    await shows(page, "output").toBe("/pêche");
    await press(page, "ArrowDown", "ArrowDown", "ArrowDown");
    expect(await fruit.evaluate((input) => input.ariaActiveDescendantElement.textContent)).toBe("Apricot");
    proxy.stall("down");
    await press(page, "Enter");
    expect(await fruit.inputValue()).toBe("Apricot");
    proxy.resume();
    await settled(page);
    expect(await fruit.inputValue()).toBe("Pêche");
    await fruit.fill("");
    await press(page, "Tab");
    await shows(page, "output").toBe("/");
  });

  test("asks the server for a long list, is bound to its form, and keeps its choice through a crash", async () => {
    const { page } = await openFar(app, browser, "/kit");
    const town = page.getByRole("combobox", { name: "Town" });
    await page.getByRole("button", { name: "Send" }).click();
    await page.waitForSelector("[role=combobox][aria-invalid]:focus");
    await page.keyboard.type("999");
    await expect.poll(() => offered(page)).toEqual(["Town 999", "Town 1999", "Town 2999"]);
    await page.getByRole("option", { name: "Town 1999" }).click();
    await settled(page);
    await town.fill("4321");
    await expect.poll(() => offered(page)).toEqual(["Town 4321"]);
    await app.restart("SIGKILL");
    await waitForConnection(page);
    await press(page, "Escape");
    expect(await town.inputValue()).toBe("Town 1999");
    await press(page, "Enter");
    await shows(page, "output").toBe("t1999/banana");
  });

  test("takes a label that was typed in full ahead of the search, and the submit waits for it", async () => {
    const { page, proxy } = await openStalled("/kit");
    const town = page.getByRole("combobox", { name: "Town" });
    await town.fill("Town 4321");
    await page.getByRole("button", { name: "Send" }).click();
    expect(await town.inputValue()).toBe("Town 4321");
    proxy.resume();
    await shows(page, "output").toBe("t4321/banana");
  });
});

test("pagination keeps the query, and marks the page that was asked for at once", async () => {
  const { page, proxy, query } = await openStalled("/kit");
  await page.getByRole("link", { name: "5", exact: true }).click();
  expect(await page.textContent("[data-asked]")).toBe("5");
  proxy.resume();
  await shows(page, "[aria-current]").toBe("5");
  await settled(page);
  expect(await page.locator("nav li").allTextContents()).toEqual("Previous 1 … 4 5 6 … 20 Next".split(" "));
  expect([new URL(page.url()).search, await page.locator("[data-asked]").count()]).toEqual([`${query}&page=5`, 0]);
});

test("pagination counts quick steps, and keeps the focus at its end", async () => {
  const { page, proxy } = await openFar(app, browser, "/kit");
  await page.getByRole("link", { name: "20", exact: true }).click();
  await shows(page, "[aria-current]").toBe("20");
  proxy.stall();
  await page.getByRole("link", { name: "Previous" }).dblclick();
  proxy.resume();
  await shows(page, "[aria-current]").toBe("18");
  for (const number of ["19", "20"]) {
    await settled(page);
    await page.getByRole("link", { name: "Next" }).press("Enter");
    await shows(page, "[aria-current]").toBe(number);
  }
  await page.evaluate(() => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve))));
  expect(await focused(page)).toBe("Next");
});

test("a notice is not inert beside a modal and outlasts it, and a disabled link leads nowhere", async () => {
  const { page } = await openFar(app, browser, "/kit");
  await page.click("#ask");
  await page.click("#fail");
  await page.waitForSelector("#modal > #pagewire-notice");
  await press(page, "Escape");
  await page.waitForSelector("body > #pagewire-notice");
  expect([await page.getAttribute("#off", "href"), await page.isDisabled("#off")]).toEqual([null, true]);
});

describe("a sortable", () => {
  const lists = () => ["#todo", "#done"].map((id) => document.querySelector(id).textContent).join("|");
  const centre = async (locator) => {
    const { x, y, width, height } = await locator.boundingBox();
    return { x: x + width / 2, y: y + height / 2 };
  };

  async function dragAbove(page, id, otherId) {
    const [from, to] = await Promise.all([id, otherId].map((each) => centre(page.locator(`[data-id=${each}]`))));
    await page.mouse.move(from.x, from.y);
    await page.mouse.down();
    await page.mouse.move(to.x, to.y - 10, { steps: 3 });
  }

  test("shows a drag at once, within and between lists, and never the old order again", async () => {
    const { page, proxy, store } = await openStalled("/board");
    await dragAbove(page, "c", "a");
    await page.mouse.up();
    await dragAbove(page, "b", "d");
    await page.mouse.up();
    const seen = await film(page, lists);
    proxy.cut();
    proxy.resume();
    await settled(page);
    expect([await seen(), (await store()).lists]).toEqual([["ca|bd"], { todo: ["c", "a"], done: ["b", "d"] }]);
  });

  test("is moved by keyboard, says where, keeps the focus, and goes back if the server refuses", async () => {
    const { page, proxy, store } = await openFar(app, browser, "/board");
    const holder = () => page.evaluate(() => document.activeElement.parentElement.dataset.id);
    await page.getByRole("button", { name: "Move a" }).focus();
    await press(page, "Space", "ArrowDown", "Escape");
    expect(await page.evaluate(lists)).toBe("abc|d");
    await press(page, "Space", "ArrowRight", "ArrowDown");
    expect([await page.textContent(".pw-unseen"), await faultsOf(page)]).toEqual([
      "a: place 2 of 2 in done.",
      expect.not.arrayContaining([expect.stringMatching(/</)]),
    ]);
    await press(page, "Space");
    await settled(page);
    expect([await page.evaluate(lists), await holder()]).toEqual(["bc|da", "a"]);
    await store({ failing: true });
    proxy.stall("down");
    await press(page, "Enter", "ArrowLeft", "Enter");
    expect(await page.evaluate(lists)).toBe("bac|d");
    proxy.resume();
    await settled(page);
    expect([await page.evaluate(lists), await holder(), await page.textContent(".pw-unseen")]).toEqual([
      "bc|da",
      "a",
      "a was not moved.",
    ]);
  });

  test("keeps an item's state, focus and caret when another user moves it between lists, either way", async () => {
    const { page, store, query } = await openFar(app, browser, "/board");
    await visit(page, new URL(`/board${query}&notes`, page.url()).href);
    await page.getByLabel("b", { exact: true }).fill("ad");
    await press(page, "ArrowLeft");
    for (const [to, from, key] of [
      ["done", "todo", "b"],
      ["todo", "done", "c"],
    ]) {
      await settled(page);
      await store({ lists: { [to]: ["b"], [from]: ["a"] } });
      await page.waitForSelector(`#${to} [data-id=b]:only-of-type input:focus`);
      await press(page, key);
    }
    await settled(page);
    expect(await page.locator("#todo input, #done input").evaluateAll((all) => all.map(({ value }) => value))).toEqual([
      "abcd",
      "",
    ]);
  });

  test("is moved by a finger on its handle", async () => {
    const { page, store } = await openFar(app, browser, "/board", { hasTouch: true });
    const screen = await page.context().newCDPSession(page);
    const from = await centre(page.getByRole("button", { name: "Move a" }));
    const touch = (type, down) =>
      screen.send("Input.dispatchTouchEvent", {
        type,
        touchPoints: down === undefined ? [] : [{ ...from, y: from.y + down }],
      });
    await touch("touchStart", 0);
    for (const down of [30, 90, 150]) await touch("touchMove", down);
    await touch("touchEnd");
    await expect.poll(async () => (await store()).lists.todo).toEqual(["b", "c", "a"]);
  });

  test("stays right while another user's changes arrive, during the drag and after the drop", async () => {
    const { page, store } = await openFar(app, browser, "/board");
    const become = (text) => expect.poll(() => page.evaluate(lists)).toBe(text);
    await dragAbove(page, "b", "d");
    await store({ blocked: true, lists: { todo: ["c", "b", "e"], done: ["d", "a"] } });
    await become("ce|bda");
    await page.mouse.up();
    await expect.poll(async () => (await store()).log).toEqual(["b todo done 0"]);
    await store({ lists: { todo: ["b", "e"], done: ["d", "a", "c"] } });
    await become("e|bdac");
    await store({ blocked: false });
    await settled(page);
    await become("e|bdac");

    await dragAbove(page, "e", "a");
    await store({ lists: { todo: [], done: ["b", "d"] } });
    await become("|bd");
    await page.mouse.up();
    expect([(await store()).log.length, await page.locator(".pw-ghost-list").count()]).toEqual([1, 0]);
  });

  test("shows the server's order after a crash in the middle of a move, and works on", async () => {
    const { page, store } = await openFar(app, browser, "/board");
    await store({ blocked: true });
    await dragAbove(page, "a", "d");
    await page.mouse.up();
    await expect.poll(async () => (await store()).log).toHaveLength(1);
    await app.restart("SIGKILL");
    await settled(page);
    await expect.poll(() => page.evaluate(lists)).toBe("abc|d");
    await waitForConnection(page);
    await dragAbove(page, "c", "d");
    await page.mouse.up();
    await settled(page);
    expect([await page.evaluate(lists), (await store()).lists.done]).toEqual(["ab|cd", ["c", "d"]]);
  });
});
