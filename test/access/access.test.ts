import { once } from "node:events";
import { createServer } from "node:http";
import { describe, expect, onTestFinished, test } from "vitest";
import { shows } from "../instant/far-away.ts";
import { useBrowser, visit, waitForConnection } from "../support/browser.ts";
import { startProcess } from "../support/process.ts";
import { startProxy } from "../support/proxy.ts";
import { startRedis } from "../support/redis.ts";
import { openWire } from "../support/wire.ts";
import { anotherServer, hears, loginUrl, logOf, sessionWith, useTenantsApp } from "./tenants-app.ts";

const app = useTenantsApp();
const browser = useBrowser();

async function userWith(values) {
  const page = await browser.newPage();
  await page.request.get(loginUrl(app, values));
  return page;
}

describe("a request is never repeated with more rights", () => {
  /** Has a logged-in user submit a form on another port. */
  async function submitFromSibling(method, path, fields = "") {
    const form = `<form method="${method}" action="${app.url(path)}">${fields}<button>Go</button></form>`;
    const sibling = createServer((_, response) => response.setHeader("content-type", "text/html").end(form));
    await once(sibling.listen(0, "127.0.0.1"), "listening");
    onTestFinished(() => void sibling.close().closeAllConnections());
    const page = await userWith({ userId: "ann" });
    await page.goto(`http://127.0.0.1:${sibling.address().port}`);
    await page.click("button");
    await page.waitForURL(app.url(path));
    return page;
  }

  test("the error page of an endpoint has nothing that could ask it again", async () => {
    const page = await submitFromSibling("post", "/transfer?to=eve");
    await shows(page, "h1").toBe("403 Forbidden");
    expect([await page.locator("script").count(), await page.getAttribute("form", "action")]).toEqual([0, "/"]);
    expect(await logOf(app, "to=eve")).toEqual(["transfer asked ?to=eve"]);
  });

  test("only after a GET from the app's own origin is that page live", async () => {
    const isLive = async (site) => {
      const response = await fetch(app.url("/transfer"), { headers: { accept: "text/html", "sec-fetch-site": site } });
      return (await response.text()).includes("client.js");
    };
    expect([await isLive("same-origin"), await isLive("none"), await isLive("cross-site")]).toEqual([
      true,
      true,
      false,
    ]);
  });

  test.each([
    ["the app's own script", "/pay", () => location.reload()],
    ["the client", "/pay?a#b", () => import(`/_pagewire/reload.js`).then((chunk) => chunk.default("save"))],
  ])("a reload by %s of a page that answered a POST is a GET", async (_, path, reload) => {
    const field = /<input type="hidden"[^>]*>/.exec(await (await fetch(app.url("/pay"))).text())[0];
    const page = await submitFromSibling("post", path, `${field}<input name="to" value="eve">`);
    await waitForConnection(page);
    const request = page.waitForRequest((each) => each.isNavigationRequest());
    await page.evaluate(`void (${String(reload).replace(/\S*__vi\w*import__\(/, "import(")})()`);
    expect((await request).method()).toBe("GET");
    await (await request).response();
    await page.waitForURL(app.url(path));
    expect(await logOf(app, "paid")).toEqual([]);
  });
});

test.each(["an endpoint", "a handler"])("a cookie from %s opens no page once it has expired", async (source) => {
  const page = await userWith(source === "an endpoint" ? { pass: 600 } : {});
  // Without the client's timer, only the click can find out.
  await page.addInitScript("window.setInterval = () => 0");
  await visit(page, app.url("/pass"));
  if (source === "a handler") await page.click("button");
  await shows(page, "h1").toBe("has a pass");
  const anHourLater = Date.now() / 1000 + 3600;
  const expiring = (await page.context().cookies()).filter(({ expires }) => expires > 0 && expires < anHourLater);
  await page.context().addCookies(expiring.map((cookie) => ({ ...cookie, expires: 1 })));
  await expect.poll(() => page.evaluate("document.cookie")).not.toContain("stamp-");
  await page.click("a");
  await shows(page, "h1").toBe("403 Forbidden");
});

describe("with account", () => {
  async function draftOf(values) {
    const page = await visit(await userWith(values), app.url("/draft"));
    await page.fill("textarea", "secret");
    await page.setInputFiles("input", { name: "a.txt", mimeType: "text/plain", buffer: Buffer.from("a") });
    await shows(page, "h1").toMatch(/secret,1$/);
    return page;
  }

  test("a login that clears nothing still leaves nothing of the last user", async () => {
    const page = await draftOf({ userId: "ann", role: "admin" });
    await page.click("button");
    await shows(page, "h1").toBe("bob,of bob,,,0");
    expect(await page.inputValue("textarea")).toBe("");
  });

  test("nor does a login by a request", async () => {
    const page = await draftOf({ userId: "ann", role: "admin" });
    await page.evaluate(() => fetch("/login?userId=cy"));
    await shows(page, "h1").toBe("cy,,,,0");
  });

  test("another tab follows a new login, if the login page sends members on", async () => {
    const page = await visit(await userWith({ userId: "ann" }), app.url("/draft"));
    const other = await visit(await page.context().newPage(), app.url("/members"));
    await page.click("button");
    await shows(other, "h1").toBe("member bob");
  });

  test("a visitor keeps what they have, and a copy of their cookie is not logged in with them", async () => {
    const page = await draftOf({ role: "guest" });
    const { name, value } = (await page.context().cookies()).find(({ name }) => name === "pagewire");
    const copy = await openWire(app.url("/draft"), `${name}=${value}`);
    await page.click("button");
    await shows(page, "h1").toBe("bob,of bob,guest,secret,1");
    await hears(copy, ",,,,0");
    expect(copy.text).not.toContain("bob");
  });
});

describe("revalidateViews", () => {
  const script = (userId, env) => {
    const code = `import { revalidateViews } from "pagewire"; revalidateViews({ userId: "${userId}" })`;
    return startProcess(process.execPath, ["--input-type=module", "-e", code], { env });
  };

  test("reaches a server from a script, and an outage of Redis loses none", async () => {
    const redis = await startRedis();
    onTestFinished(() => redis.close());
    const line = await startProxy(redis.port);
    const server = await anotherServer(app, { PAGEWIRE_REDIS_URL: `redis://127.0.0.1:${line.port}` });
    const open = async (userId) => openWire(server.url("/draft"), await sessionWith(server, { userId }));
    async function ban(userId) {
      app.write(`banned-${userId}`, "");
      await script(userId, { PAGEWIRE_REDIS_URL: redis.url }).succeeded();
    }
    const [dan, eve] = [await open("dan"), await open("eve")];
    await ban("dan");
    await hears(dan, "403 Forbidden");

    line.refuseConnections(true);
    line.cut();
    await server.waitForOutput("Redis is unreachable");
    await ban("eve");
    line.refuseConnections(false);
    await hears(eve, "403 Forbidden");

    await redis.stop();
    await expect(script("dan", { PAGEWIRE_REDIS_URL: redis.url }).succeeded()).rejects.toThrow("unreachable");
  });

  test("says so in a script that has no way to a server", async () => {
    const alone = script("dan", {});
    await alone.succeeded();
    expect(alone.output).toContain("revalidateViews() has reached no server");
  });
});
