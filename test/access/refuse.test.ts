import { describe, expect, test } from "vitest";
import { afterOneFrame, shows } from "../instant/far-away.ts";
import { useBrowser, visit } from "../support/browser.ts";
import { startProxy } from "../support/proxy.ts";
import { loginUrl, serverWithAround, useTenantsApp } from "./tenants-app.ts";

const app = useTenantsApp();
const browser = useBrowser();

test("takes an action back, shows the message as text, and logs nothing", async () => {
  const proxy = await startProxy(app.port);
  const page = await browser.open(proxy.url("/book"));
  proxy.stall();
  expect(await afterOneFrame(page, "#action", () => document.querySelector("#action").textContent)).toBe("Booked");
  proxy.resume();
  await shows(page, "#pagewire-notice").toBe("<Full>");
  await shows(page, "#action").toBe("Book");
  expect(app.output).not.toContain("Full");
});

describe.each([true, false])("with scripts: %s", (javaScriptEnabled) => {
  const notice = javaScriptEnabled ? "#pagewire-notice" : "#pagewire-refusal";

  async function submit(id, server = app, session?) {
    const page = await browser.newPage(javaScriptEnabled ? undefined : { javaScriptEnabled });
    if (session) await page.request.get(loginUrl(server, session));
    await (javaScriptEnabled ? visit(page, server.url("/book")) : page.goto(server.url("/book")));
    if (id === "plain") {
      await page.fill("textarea", '\n"</textarea>');
      await page.check("[name=window]");
      await page.selectOption("select", "rice");
    }
    await page.fill(`#${id} input`, '12"A');
    await page.press(`#${id} input`, "Enter");
    return page;
  }

  test.each([
    ["shown", "<Full>"],
    ["returned", "Taken"],
  ])("the message that is %s is the error of useForm, whose text stays", async (id, message) => {
    const page = await submit(id);
    await shows(page, `#${id} p`).toBe(message);
    expect([await page.inputValue(`#${id} input`), await page.locator(notice).count()]).toEqual(['12"A', 0]);
  });

  test("so is a refusal by around, which the form's handler never sees", async () => {
    const page = await submit("returned", await serverWithAround(app, "slow"), { refuses: "event" });
    await shows(page, "#returned p").toBe("No event now.");
    expect(await page.inputValue("#returned input")).toBe('12"A');
  });

  test("a form with no place for its error gets the notice", async () => {
    await shows(await submit("unshown"), notice).toBe("<Full>");
  });

  test("a plain form keeps all that was entered", async () => {
    const page = await submit("plain");
    await shows(page, notice).toBe("<Full>");
    const values = await Promise.all(["[name=name]", "textarea", "select"].map((field) => page.inputValue(field)));
    expect([...values, await page.isChecked("[name=window]")]).toEqual(['12"A', '\n"</textarea>', "rice", true]);
  });
});

test("a link that is refused leaves the user on their page", async () => {
  const page = await browser.open(app.url("/book"));
  await page.fill("#shown input", "kept");
  await page.click("a");
  await shows(page, "#pagewire-notice").toBe("Closed today.");
  await page.waitForSelector("[data-navigating]", { state: "detached" });
  expect([page.url(), await page.inputValue("#shown input")]).toEqual([app.url("/book"), "kept"]);
});

test("an island's call rejects with the message", async () => {
  const page = await browser.open(app.url("/island"));
  await page.waitForFunction(() => Object.keys(document.querySelector("#island")).some((key) => key.includes("react")));
  await page.click("#island");
  await shows(page, "#island").toBe("refused: Not now.");
});

describe("text that was typed while around failed", () => {
  async function typeInOutage() {
    const server = await serverWithAround(app, "slow");
    const page = await browser.open(server.url("/chat"));
    app.write("outage", "");
    await page.locator("input").pressSequentially("hello");
    await shows(page, "#pagewire-notice").toContain("Something went wrong");
    await expect.poll(() => page.locator("[data-pending]").count()).toBe(0);
    return page;
  }

  test.each(["Enter", "a click"])("is sent by %s after the outage", async (way) => {
    const page = await typeInOutage();
    app.remove("outage");
    await (way === "Enter" ? page.press("input", "Enter") : page.click("button"));
    await shows(page, "h1").toBe('["hello"]');
    await expect.poll(() => page.inputValue("input")).toBe("");
  });

  test("stays in its field if the server still cannot take it", async () => {
    const page = await typeInOutage();
    await page.press("input", "Enter");
    await shows(page, "h1").toBe('[""]');
    await expect.poll(() => page.locator("[data-pending]").count()).toBe(0);
    expect(await page.inputValue("input")).toBe("hello");
  });
});
