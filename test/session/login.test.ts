import { describe, expect, test } from "vitest";
import { useApp } from "../support/app.ts";
import { useBrowser, visit, waitForConnection } from "../support/browser.ts";
import { control, go, logged, markDocument, roundTrip, shows } from "../support/navigation-app.ts";
import { startProxy } from "../support/proxy.ts";

const browser = useBrowser();
const app = useApp({ fixture: "navigation", mode: "build" });

async function logIn(page, user) {
  await page.fill("[name=user]", user);
  await page.click("#enter");
  await shows(page, `Admin ${user}`, "/admin");
  return page;
}

const admin = async (user) => logIn(await browser.open(app.url("/login")), user);
const newTab = async (page, url = app.url("/admin")) => visit(await page.context().newPage(), url);
const cookie = async (page, name = "pagewire") => (await page.context().cookies()).find((each) => each.name === name);
const post = (page, path) =>
  page.evaluate((path) => fetch(path, { method: "POST" }).then(({ status }) => status), path);

describe("the session", () => {
  test("is set in onSubmit, and is there for a reload the moment the guarded page shows", async () => {
    const proxy = await startProxy(app.port);
    const page = await browser.open(proxy.url("/admin"));
    const isSame = await markDocument(page);
    proxy.setDelay(150);
    await logIn(page, "ada");
    expect(await isSame()).toBe(true);
    proxy.setDelay(0);
    await page.reload();
    await shows(page, "Admin ada", "/admin");
    const stored = await cookie(page);
    expect(stored).toMatchObject({ httpOnly: true, sameSite: "Lax", path: "/" });
    expect(Buffer.from(stored.value, "base64url").includes('"ada"')).toBe(false);
  });

  test("reaches a tab that was opened before the login", async () => {
    const page = await browser.open(app.url("/login"));
    const other = await newTab(page, app.url("/"));
    await logIn(page, "cy");
    await expect.poll(() => other.textContent("#user")).toBe("cy");
    await go(other, "/admin", "Admin cy");
  });

  test("follows the cookie when a tab finds that another session has taken its place", async () => {
    const page = await browser.open(app.url("/login"));
    await post(page, "/enter?user=dee");
    await page.click("#theme");
    await expect.poll(() => page.textContent("#user")).toBe("dee");
  });

  test("survives a change of secret, in an open tab too, and then the old secret can go", async () => {
    const page = await admin("fay");
    const [old, sealed] = [app.env.PAGEWIRE_SECRET, (await cookie(page)).value];
    const statusOf = async (value) =>
      (await fetch(app.url("/admin"), { headers: { cookie: `pagewire=${value}` }, redirect: "manual" })).status;
    Object.assign(app.env, { PAGEWIRE_SECRET: "n".repeat(40), PAGEWIRE_OLD_SECRETS: `${"o".repeat(40)}, ${old}` });
    await app.restart("SIGKILL");
    const answer = await fetch(app.url("/admin"), { headers: { cookie: `pagewire=${sealed}` } });
    const resealed = /^pagewire=([^;]+)/.exec(answer.headers.get("set-cookie"))[1];
    await expect.poll(async () => (await cookie(page)).value).not.toBe(sealed);

    app.env.PAGEWIRE_OLD_SECRETS = undefined;
    await app.restart("SIGKILL");
    expect([await statusOf(sealed), await statusOf(resealed)]).toEqual([303, 200]);
    // A new tab, since the old one may be reloading by itself for a chunk that the kill cut off.
    await shows(await visit(await page.context().newPage(), app.url("/admin")), "Admin fay", "/admin");
  });
});

describe("logout", () => {
  test("in a handler ends access in every tab, and Back does not return to it", async () => {
    const page = await admin("gil");
    const other = await newTab(page);
    await go(page, "/admin/secret", "Secret");
    await go(page, "/admin", "Admin gil");
    await page.click("#logout");
    for (const tab of [page, other]) await shows(tab, "Login", "/login");
    expect(await cookie(page)).toBeUndefined();
    await page.evaluate(() => history.back());
    await roundTrip(page);
    await shows(page, "Login", "/login");
    expect(await logged(app, "secret gil")).toBe(1);
  });

  test.each([
    ["parked", "ida"],
    ["rebuilt", "jo"],
  ])("reaches a tab whose socket was down and whose view is %s, before its waiting click", async (fate, user) => {
    const page = await admin(user);
    const proxy = await startProxy(app.port);
    const other = await newTab(page, proxy.url("/admin"));
    proxy.refuseConnections();
    proxy.cut();
    await waitForConnection(other, "disconnected");
    await other.click("#act");
    await page.click("#logout");
    await shows(page, "Login");
    if (fate === "rebuilt") await app.restart("SIGKILL");
    proxy.refuseConnections(false);
    await shows(other, "Login", "/login");
    await waitForConnection(other);
    await roundTrip(other);
    expect(await logged(app, `act ${user}`)).toBe(0);
  });

  test("followed by a download does not leave the guarded page live", async () => {
    const page = await admin("kim");
    await Promise.all([page.waitForEvent("download"), page.click("#to-download")]);
    await page.click("#act");
    await shows(page, "Login", "/login");
    expect(await logged(app, "act kim")).toBe(0);
  });

  test("leaves both tabs able to log in when middleware gives each visitor a new session", async () => {
    const page = await admin("max");
    await visit(page, app.url("/admin?tracked"));
    const other = await newTab(page, app.url("/admin?tracked"));
    await page.click("#logout");
    for (const tab of [page, other]) await shows(tab, "Login");
    // One of the two new sessions loses the cookie. Its tab starts afresh, and drops what was clicked before that.
    for (const tab of [page, other]) {
      await expect
        .poll(() => tab.click("#layout").then(() => tab.textContent("#layout")), { interval: 100 })
        .toMatch(/[2-9]/);
    }
    await logIn(other, "mel");
    await other.reload();
    await shows(other, "Admin mel");
    await expect.poll(() => page.textContent("#user")).toBe("mel");
  });
});

test("a guard judges a rebuilt view afresh", async () => {
  const proxy = await startProxy(app.port);
  const page = await logIn(await browser.open(proxy.url("/login")), "quin");
  proxy.stall();
  await app.restart("SIGKILL");
  await control(app, "ban=quin&quietly=1");
  proxy.resume();
  await shows(page, "Error 403");
  expect(await logged(app, "secret quin")).toBe(0);
});

describe("cookies that middleware sets during a socket navigation", () => {
  test("reach the browser as from a page load, and are in the next request until they are deleted", async () => {
    const page = await browser.open(app.url("/"));
    const isSame = await markDocument(page);
    await go(page, "/cookies/set", "set none");
    expect(await cookie(page, "flavour")).toMatchObject({ value: "mint", httpOnly: true, path: "/" });
    expect(await cookie(page, "nearby")).toMatchObject({ path: "/cookies" });
    await go(page, "/cookies/read", "read mint");
    await go(page, "/cookies/needed", "needed mint");
    await go(page, "/cookies/read", "read none");
    expect(await isSame()).toBe(true);
  });
});

describe("without scripts", () => {
  async function openPlain(path) {
    const page = await browser.newPage({ javaScriptEnabled: false });
    await page.goto(app.url(path));
    return page;
  }

  test("a user is corrected, logs in and logs out", async () => {
    const page = await openPlain("/admin");
    await page.click("#enter");
    await expect.poll(() => page.textContent("output")).toBe("Enter a name.");
    await logIn(page, "tam");
    await page.click("#logout");
    await shows(page, "Login", "/login");
    expect(await cookie(page)).toBeUndefined();
  });

  test("each form runs its own closure, and state carries from post to post", async () => {
    const page = await openPlain("/forms/list");
    await page.click("[value=b]");
    await shows(page, "a,c");
    await page.fill("[name=text]", "<ü> & ✓");
    await page.click("#add");
    await shows(page, "a,c,<ü> & ✓");
    await page.click("[value=c]");
    await shows(page, "a,<ü> & ✓");
  });

  test.each([
    ["missing", 404],
    ["broken", 500],
  ])("a handler that throws (%s) answers %i", async (button, status) => {
    const html = await (await fetch(app.url("/forms/list"))).text();
    const [, name, value] = [...html.matchAll(/type="hidden" name="([^"]+)" value="([^"]+)"/g)].at(-1);
    const body = new URLSearchParams({ [name]: value, text: "", how: button });
    const response = await fetch(app.url("/forms/list"), { method: "POST", headers: { origin: app.url("") }, body });
    expect(response.status).toBe(status);
    expect(/<h1[^>]*>(.*?)<\/h1>/.exec((await response.text()).replaceAll(/<!--.*?-->/g, ""))[1]).toBe(
      `Error ${status}`,
    );
  });

  test("a static page takes a post, and answers with its new data and state", async () => {
    const page = await openPlain("/forms/guestbook");
    await page.fill("[name=name]", "Uma");
    await page.keyboard.press("Enter");
    await shows(page, "Signed by Uma");
    expect(await page.textContent("output")).toBe("Thanks, Uma");
  });

  test("a post from another site, for no form, or past a guard runs nothing", async () => {
    const html = await (await fetch(app.url("/login"))).text();
    const [, name, value] = /type="hidden" name="([^"]+)" value="([^"]+)"/.exec(html);
    async function submit(path, headers, form = value) {
      const body = new URLSearchParams({ user: "val", [name]: form });
      const response = await fetch(app.url(path), { method: "POST", headers, body, redirect: "manual" });
      return [response.status, response.headers.get("location"), response.headers.has("set-cookie")];
    }
    expect(await submit("/login", { origin: app.url("") })).toEqual([303, "/admin", true]);
    for (const headers of [{ origin: "https://example.com" }, { origin: "null" }, { "sec-fetch-site": "cross-site" }]) {
      expect(await submit("/login", headers)).toEqual([403, null, false]);
    }
    expect(await submit("/login", {}, "gone")).toEqual([400, null, false]);
    expect(await submit("/admin", {})).toEqual([303, "/login", false]);
  });
});
