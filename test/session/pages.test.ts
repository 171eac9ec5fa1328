import { describe, expect, test } from "vitest";
import { banned, log } from "../fixtures/navigation/state.ts";
import { expectPage, follow, go } from "../navigation/steps.ts";
import { textOf, usePages } from "../support/pages.ts";

const open = usePages("navigation");

async function logIn(page, user) {
  await page.fill("[name=user]", user);
  await page.click("#enter");
  expectPage(page, `Admin ${user}`, "/admin");
  return page;
}

const admin = async (user) => logIn(await open("/login"), user);
const logged = (line) => log.filter((entry) => entry === line).length;

describe("the session", () => {
  test("says when it is too large, and keeps what it had", async () => {
    const page = await admin("bea");
    await go(page, "/login", "Login");
    await page.click("#overfill");
    expect(textOf(page, "output")).toMatch(/too large for its cookie: with "notes" it has \d+ bytes/);
    await go(page, "/admin", "Admin bea");
  });

  test("written by middleware on every request does not make tabs refresh each other for ever", async () => {
    const page = await open("/?counted=tabs");
    const tabs = [page, await page.open("/"), await page.open("/")];
    await go(page, "/login", "Login");
    await logIn(page, "eve");
    const requests = logged("request tabs");
    for (const tab of [...tabs, ...tabs]) await tab.click("#layout");
    expect(logged("request tabs")).toBe(requests);
    expect(requests).toBeLessThan(25);
    for (const tab of tabs) expect(textOf(tab, "#user")).toBe("eve");
  });
});

describe("logout", () => {
  test("by an endpoint ends access in every tab", async () => {
    const page = await admin("hal");
    const other = await page.open("/admin");
    expect((await page.fetch("/logout", { method: "POST" })).status).toBe(204);
    for (const tab of [page, other]) expectPage(tab, "Login", "/login");
  });

  test("can lead to a static page", async () => {
    const page = await admin("lee");
    await page.click("#to-static");
    expectPage(page, "Static", "/static");
    expect(textOf(page, "#user")).toBe("nobody");
  });
});

describe("a guard", () => {
  test("stops a socket navigation before load", async () => {
    await go(await open("/"), "/admin/secret", "Login", "/login");
    expect(logged("secret undefined")).toBe(0);
  });

  test("that answers by itself is shown by a page load", async () => {
    const page = await admin("ned");
    await go(page, "/admin/refused", "Refused");
    expect(page.status).toBe(401);
  });

  test.each([
    ["a link", "oz", (page) => follow(page, "/admin/secret")],
    ["a refresh", "pat", (page) => page.click("#refresh")],
  ])("judges %s afresh", async (_, user, act) => {
    const page = await admin(user);
    banned.add(user);
    await act(page);
    expect([textOf(page, "h1"), logged(`secret ${user}`)]).toEqual(["Error 403", 0]);
  });

  test("runs again after revalidateViews, in each of that user's browsers and no other", async () => {
    const [first, second, bystander] = [await admin("rae"), await admin("rae"), await admin("sam")];
    banned.add("sam");
    await bystander.fetch("/control?ban=rae");
    for (const page of [first, second]) await expect.poll(() => textOf(page, "h1")).toBe("Error 403");
    await bystander.click("#layout");
    for (const page of [first, second]) expectPage(page, "Error 403", "/admin");
    expectPage(bystander, "Admin sam", "/admin");
  });
});

test("cookies that middleware sets during a navigation are in the next request, until they are deleted", async () => {
  const page = await open("/");
  const { document } = page;
  await go(page, "/cookies/set", "set none");
  await go(page, "/cookies/read", "read mint");
  await go(page, "/cookies/needed", "needed mint");
  await go(page, "/cookies/read", "read none");
  expect(page.document === document).toBe(true);
});
