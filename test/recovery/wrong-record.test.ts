import { describe, expect, test } from "vitest";
import { useApp } from "../support/app.ts";
import { useBrowser, visit, waitForConnection } from "../support/browser.ts";
import { openRecords } from "./records-app.ts";

const app = useApp({ fixture: "records", mode: "build" });
const browser = useBrowser();
const open = (path, options?) => openRecords(app, browser, path, options);

const ROWS = ["index", "prop", "keyless"].map((list) => `#${list} li:nth-child(2) button`);
const LONE = ["#single", "#wrapped", "#accept", "#titled", "#bound"];
const SAFE = ["#keyed li:nth-child(2) button", "#count", "#count"];

const faults = {
  "a cut": async () => {},
  "a deploy": () => app.restart(),
  "a crash": () => app.restart("SIGKILL"),
};

describe.each(Object.entries(faults))("across %s", (_, fault) => {
  test("every waiting event arrives while the data is as it was", async () => {
    const { page, user, click, cut, reconnect, drops } = await open("/lists");
    await cut();
    await click(...ROWS, ...LONE, ...SAFE);
    await fault();
    await reconnect();
    expect(user.log().join()).toBe(
      "index B,prop B,keyless B,single A,wrapped A,accept A,titled Title A,bound A,keyed B,count 0,count 1",
    );
    expect([await drops(), await page.locator("#pagewire-notice").count()]).toEqual([0, 0]);
  });

  test.each([
    ["inserted", ["N", "A", "B", "C"]],
    ["reordered", ["B", "A", "C"]],
  ])("with rows %s, only a keyed row, a counter and a form get theirs, and the user is told", async (_, ids) => {
    const { page, user, click, cut, change, reconnect, drops, notice } = await open("/lists");
    await cut();
    await click(...ROWS, ...LONE, ...SAFE);
    await page.fill("[name=note]", "hello");
    await page.keyboard.press("Enter");
    await change({ ids });
    await fault();
    await reconnect();
    expect(user.log()).toEqual(["keyed B", "count 0", "count 1", "form hello"]);
    expect(await drops()).toBe(8);
    await notice().toContain("was not carried out");
  });

  test("clicks on rows that the user has changed all count, in order", async () => {
    const { click, cut, reconnect, shows, drops } = await open("/lists");
    await cut();
    await click(...Array(3).fill("#own li .more"), "#own li:nth-child(2) .remove", "#own li:nth-child(1) .more");
    await fault();
    await reconnect();
    await shows("#own", "A4C0D0");
    expect(await drops()).toBe(0);
  });

  test("text that was typed under one note is not saved to the one that was opened meanwhile", async () => {
    const { page, user, click, cut, reconnect, shows } = await open("/editor");
    await cut();
    await click("#open-B");
    await page.press("#text", "Control+End");
    await page.keyboard.type("xy");
    await fault();
    await reconnect();
    await shows("h1", "B");
    await expect.poll(() => page.inputValue("#text")).toMatch(/^B:B+$/);
    expect(await page.inputValue("#pagewire-notice textarea")).toMatch(/^A:A+xy$/);
    expect(user.log()).toEqual([]);
  });

  test("Yes goes to the record that the user has asked about last, as in a browser", async () => {
    const { page, user, click, cut, reconnect, shows } = await open("/editor");
    await page.click("#ask-A");
    await shows("h2", "Delete A?");
    await cut();
    await click("#ask-B", "#yes");
    await fault();
    await reconnect();
    await expect.poll(user.log).toEqual(["delete B"]);
  });

  test("an event and the text of one account do not pass to the next", async () => {
    const { page, user, click, cut, logIn, reconnect, shows, notice } = await open("/account", { user: "ann" });
    for (const field of ["#search", "#draft", "#loose"]) await page.fill(field, "of Ann");
    await shows("output", "ann,of Ann");
    await cut();
    await click("#cancel");
    await fault();
    await logIn("bob");
    await reconnect();
    await shows("output", "bob,");
    for (const field of ["#search", "#draft", "#loose"]) expect(await page.inputValue(field)).toBe("");
    await notice().toContain("was not carried out");
    expect(user.log()).toEqual([]);
  });
});

test("the next account starts afresh although the server had not noticed the cut, and had made a page for nobody", async () => {
  const { page, proxy, user, click, logIn, reconnect, shows } = await open("/account", { user: "ann" });
  const witness = await visit(await page.context().newPage(), app.url(user.path("/account")));
  proxy.refuseConnections();
  proxy.halfClose("client");
  await waitForConnection(page, "disconnected");
  await click("#cancel");
  await logIn("bob");
  await expect.poll(() => witness.textContent("#user")).toBe("bob");
  await reconnect();
  await shows("output", "bob,");
  expect(user.log()).toEqual([]);
});

describe("with no cut", () => {
  test("a click that crosses another user's change acts on what was on screen, or on nothing", async () => {
    const { user, proxy, click, change, settled, shows, drops } = await open("/lists");
    const observer = await browser.open(app.url(user.path("/lists")));
    proxy.stall("down");
    await change({ ids: ["N", "A", "B", "C"] });
    await expect.poll(() => observer.textContent("h2")).toBe("Title N");
    await click(...ROWS, ...LONE, ...SAFE);
    proxy.resume();
    await settled();
    expect(user.log()).toEqual(["keyed B", "count 0", "count 1"]);
    expect(await drops()).toBe(8);
    await shows("h2", "Title N");
    await click("#single");
    await expect.poll(user.log).toContain("single N");
  });

  test("typing that began under one note never reaches the next, however long it goes on", async () => {
    const { page, user, proxy, shows, settled } = await open("/editor");
    proxy.setDelay(100);
    await page.press("#text", "Control+End");
    await page.evaluate(() => document.querySelector("#open-B").click());
    await page.keyboard.type("abcdefghijklmnop", { delay: 40 });
    await shows("h1", "B");
    await settled();
    expect(user.log().filter((line) => !line.startsWith("save B B"))).toEqual([]);
    expect(await page.inputValue("#text")).toMatch(/^B:/);
  });

  test("a handler that ends the session keeps only what it sets afterwards", async () => {
    const { page, user, shows } = await open("/account", { user: "ann" });
    for (const field of ["#search", "#draft", "#loose"]) await page.fill(field, "of Ann");
    await page.click("#change");
    await shows("output", "bob,,at once");
    user.store({ release: true });
    await shows("output", "bob,,at once,later");
    for (const field of ["#search", "#draft", "#loose"]) expect(await page.inputValue(field)).toBe("");
  });

  test.each(["#order", "#move"])(
    "the slow handler of %s does not move a user who has followed a link",
    async (button) => {
      const { page, user, shows } = await open("/account");
      await page.click(button);
      await page.click("#away");
      await shows("h1", "Elsewhere");
      user.store({ release: true });
      if (button === "#order") await shows("#user", "buyer");
      else await expect.poll(user.log).toContain("moved");
      await page.fill("#search", "still here");
      await shows("#searched", "still here");
      expect(await page.textContent("h1")).toBe("Elsewhere");
    },
  );
});

describe("after a crash", () => {
  test("Yes deletes the record that the dialog shows", async () => {
    const { page, user, shows, cut, reconnect } = await open("/editor");
    for (const button of ["#ask-A", "#no", "#ask-B"]) await page.click(button);
    await shows("h2", "Delete B?");
    await app.restart("SIGKILL");
    await cut();
    await page.click("#yes");
    await reconnect();
    expect(user.log()).toEqual(["delete B"]);
  });

  test.each([6000, 60_000])("an editor that has switched to a note of %i bytes saves to that note", async (size) => {
    const { page, user, shows, settled, cut, reconnect } = await open("/editor", { stored: { size } });
    await page.click("#open-B");
    await shows("h1", "B");
    await page.press("#text", "Control+End");
    await page.keyboard.type("x");
    await settled();
    await cut();
    await app.restart("SIGKILL");
    await page.keyboard.type("y");
    await reconnect();
    expect(user.log()).toEqual(["save B B x", "save B B y"]);
  });
});

describe("a draft that only the browser has", () => {
  test("is taken from a form that shows another record, and offered for copying", async () => {
    const { page, user, change, shows } = await open("/drafts");
    await page.check("#row1 [name=paid]");
    await page.fill("#row1 [name=name]", "for B");
    await page.fill("#queue input", "for A");
    await page.fill("#chat input", "for anyone");
    await change({ ids: ["B", "C"] });
    await shows("p", "BC");
    await expect.poll(() => page.inputValue("#pagewire-notice textarea")).toBe("for B\n\nfor A");
    await page.evaluate(() => ["row1", "queue", "chat"].map((id) => document.getElementById(id).requestSubmit()));
    await expect.poll(user.log).toEqual(["C ", "B Title B", "B for anyone"]);
  });

  test("stays while its row does, and goes with no notice once it has been sent", async () => {
    const { page, user, change, shows, settled } = await open("/drafts");
    await page.fill("#row0 [name=name]", "sent");
    await change({ ids: ["A", "B"] });
    await shows("p", "AB");
    await page.evaluate(() => document.getElementById("row0").requestSubmit());
    await settled();
    await change({ ids: ["B"] });
    await expect.poll(() => page.inputValue("#row0 [name=name]")).toBe("");
    expect([user.log(), await page.locator("#pagewire-notice").count()]).toEqual([["A sent"], 0]);
  });
});

test("what is typed into a useForm during a crash does not reach the record that it shows afterwards", async () => {
  const { page, user, cut, change, reconnect, shows } = await open("/queue");
  await cut();
  await page.fill("[name=note]", "for A");
  await change({ ids: ["B"] });
  await app.restart("SIGKILL");
  await reconnect();
  await shows("h1", "Title B");
  expect(await page.inputValue("#pagewire-notice textarea")).toBe("for A");
  await page.press("[name=note]", "Enter");
  await expect.poll(user.log).toEqual(["B"]);
});
