import { appendFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { useApp } from "../support/app.ts";
import { useBrowser, visit } from "../support/browser.ts";
import { startProxy } from "../support/proxy.ts";
import { countLoads, heard, newUser, shows } from "../support/recovery-app.ts";
import { useThisCheckout } from "../support/released.ts";

const app = useApp({ fixture: "recovery", mode: "build" });
const browser = useBrowser();

async function open(path = "/") {
  const user = newUser(app);
  const proxy = await startProxy(app.port);
  const page = await browser.newPage();
  await visit(page, proxy.url(user.path(path)));
  /** Does something, and waits for the last answer to it, which brings the checkpoint. */
  async function saved(action) {
    await action();
    await page.waitForFunction(() => !document.querySelector("[data-pending]"));
  }
  return { page, proxy, user, saved, loads: countLoads(page) };
}

const drops = async (page) => (await heard(page)).filter((name) => name.startsWith("drop"));

async function settleIn(page) {
  await page.click("#add");
  await page.click("#changing");
  await shows(page, "#changing", "1");
  await page.fill("#controlled", "sent");
  await shows(page, "#echo", "sent");
  await page.check("#tick");
  await page.selectOption("#pick", "b");
  await page.fill("#draft", "unsent text");
  await page.evaluate(() => {
    document.querySelector("#draft").setSelectionRange(2, 5);
    scrollTo(0, 1234);
  });
}

const PLACE = { fields: ["sent", "unsent text", true, "b"], focus: ["draft", 2, 5], scroll: 1234 };

const placeOf = (page) =>
  page.evaluate(() => {
    const { id, selectionStart, selectionEnd } = document.activeElement;
    return {
      fields: [window.controlled.value, window.draft.value, window.tick.checked, window.pick.value],
      focus: [id, selectionStart, selectionEnd],
      scroll: scrollY,
    };
  });

test("a deploy lets handlers finish and keeps the user's place, and a new hook costs no state", async () => {
  const { page, user, loads } = await open();
  await page.click("#slow");
  await settleIn(page);
  await page.evaluate(() => window.pane.scrollTo(0, 77));
  app.edit("pages/index.tsx", "<h1>Version 1</h1>", "<h1>Version 2</h1><hr />");
  app.edit("pages/index.tsx", "const [clicks,", 'const [label] = useState("new");\n  const [clicks,');
  await app.build();

  const stopped = app.stop();
  await app.waitForOutput("Draining");
  await page.evaluate(() => window.changing.click());
  user.store({ release: true, motto: "loaded again" });
  expect(await stopped).toMatchObject({ code: 0 });
  await page.evaluate(() => window.add.click());
  await app.start();

  await shows(page, "output", "102");
  expect(await page.locator("h1,#motto,#changing,#echo").allTextContents()).toEqual([
    "Version 2",
    "loaded again",
    "2",
    "sent",
  ]);
  expect(await placeOf(page)).toEqual(PLACE);
  expect(await page.evaluate(() => window.pane.scrollTop)).toBe(77);
  expect(user.log()).toEqual(["slow began", "add 0", "ended", "add 101"]);
  expect(await drops(page)).toEqual([]);
  expect(loads.count).toBe(0);
});

test("a crash keeps the place and the last keystrokes, and an event that may have run is not run again", async () => {
  const { page, proxy, user, saved, loads } = await open();
  await saved(() => settleIn(page));
  await page.locator("#controlled").pressSequentially("!");
  await expect.poll(() => page.textContent("#echo")).toContain("!");
  proxy.stall("down");
  await page.keyboard.type("?");
  const typed = await page.inputValue("#controlled");
  await page.evaluate(() => window.add.click());
  await expect.poll(user.log).toEqual(["add 0", "add 1"]);
  await app.restart("SIGKILL");
  proxy.cut();
  proxy.resume();

  await shows(page, "#echo", typed);
  expect(await placeOf(page)).toMatchObject({ fields: [typed, "unsent text", true, "b"] });
  expect(await page.evaluate(() => document.activeElement.id)).toBe("controlled");
  expect(await page.textContent("output")).toBe("1");
  expect(await drops(page)).toEqual(["drop input interrupted", "drop click interrupted"]);
  expect(user.log()).toEqual(["add 0", "add 1"]);
  expect(await page.locator("[data-pending]").count()).toBe(0);
  expect(loads.count).toBe(0);
});

test("new client code costs one reload, which keeps the user's place and needs no old chunk", async () => {
  const { page, loads } = await open();
  await settleIn(page);
  const oldClient = await page.getAttribute("script[src$='/client.js']", "src");

  appendFileSync(join(useThisCheckout(app.root), "lib/browser/client.js"), "\nwindow.newClient = true;");
  app.edit("pages/index.tsx", '<input id="controlled"', '<input id="added" /><input id="controlled"');
  await app.build();
  await app.restart();

  expect((await fetch(app.url(oldClient.replace("client.js", "reconcile.js")))).status).toBe(404);
  await page.waitForFunction(() => window.newClient);
  await shows(page, "output", "1");
  await expect.poll(() => placeOf(page)).toEqual(PLACE);
  expect(await page.inputValue("#added")).toBe("");
  await page.click("#add");
  await shows(page, "output", "2");
  expect(loads.count).toBe(1);
});
