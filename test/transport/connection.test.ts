import { setTimeout as sleep } from "node:timers/promises";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { startApp, useApp } from "../support/app.ts";
import { useBrowser, visit, waitForConnection } from "../support/browser.ts";
import { startProxy } from "../support/proxy.ts";
import { countLoads, heard, newUser, shows } from "../support/recovery-app.ts";

const settings = { slowStartMs: 1000, slowEventMs: 300 };
const app = useApp({ fixture: "recovery", mode: "build", env: { SETTINGS: JSON.stringify(settings) } });
const browser = useBrowser();

async function open({ path = "/", blocked = false, ports = [app.port], using = browser } = {}) {
  const user = newUser(app);
  const proxy = await startProxy(ports);
  proxy.refuseUpgrades(blocked);
  const page = await using.open(proxy.url(user.path(path)));
  return { page, proxy, user, loads: countLoads(page) };
}

const connections = async (page) => (await heard(page)).filter((name) => name.endsWith("connect"));

describe.each(["a WebSocket", "the HTTP fallback"])("over %s", (transport) => {
  const blocked = transport !== "a WebSocket";

  test("1,000 events each run once and in order through random cuts, stalls and delays", async () => {
    const { page, proxy, loads } = await open({ path: "/sequence", blocked });
    const fault = fc.constantFrom("cut", "cut", "lose answers", "lose events", "half-close", "none");
    const rounds = fc.sample(fc.tuple(fault, fc.nat(15), fc.nat(25)), { seed: 5, numRuns: blocked ? 10 : 40 });
    const each = 1000 / rounds.length;
    for (const [round, [kind, delay, pause]] of rounds.entries()) {
      if (round % 4 !== 3) await waitForConnection(page);
      proxy.setDelay(delay);
      if (kind.startsWith("lose")) proxy.stall(kind === "lose answers" ? "down" : "up");
      await page.evaluate(
        ([first, count]) => {
          const target = document.querySelector("#target");
          for (let detail = first; detail < first + count; detail++)
            target.dispatchEvent(new CustomEvent("step", { detail }));
        },
        [round * each, each],
      );
      await sleep(pause);
      if (kind === "half-close") proxy.halfClose("client");
      else if (kind !== "none") proxy.cut();
      proxy.resume();
    }
    await shows(page, "output", "1000");
    expect(await page.locator("li").allTextContents()).toEqual(Array.from({ length: 1000 }, (_, at) => `${at}`));
    expect((await heard(page)).filter((name) => name.startsWith("drop"))).toEqual([]);
    expect(loads.count).toBe(0);
  });

  test("an event whose answer was lost is not run again, and its answer comes", async () => {
    const { page, proxy, user } = await open({ blocked });
    // The fallback sends nothing more until its last request has been answered.
    const answered = blocked && page.waitForResponse(/do=send&turn=2/);
    await page.click("#add");
    await answered;
    await shows(page, "output", "1");
    proxy.stall("down");
    await page.click("#add");
    await expect.poll(user.log).toEqual(["add 0", "add 1"]);
    proxy.cut();
    proxy.resume();
    await page.click("#add");
    await shows(page, "output", "3");
    expect(user.log()).toEqual(["add 0", "add 1", "add 2"]);
  });

  test("a closed tab ends its view at once", async () => {
    const { page, user } = await open({ blocked });
    await page.reload();
    await expect.poll(user.log).toEqual(["ended"]);
  });
});

test("a socket that goes silent is replaced, and the click made meanwhile runs once", async () => {
  const { page, proxy, user } = await open();
  await page.clock.install();
  await page.click("#add");
  await shows(page, "output", "1");
  proxy.halfClose("server");
  await page.click("#add");
  await page.clock.fastForward(10_000);
  await shows(page, "output", "2");
  expect(user.log()).toEqual(["add 0", "add 1"]);
});

test("a brief drop shows nothing; a long one shows a notice that blocks nothing, and clicks are kept", async () => {
  const { page, proxy, user } = await open();
  proxy.cut();
  await expect.poll(() => connections(page)).toEqual(["connect", "disconnect", "connect"]);
  proxy.refuseConnections();
  proxy.cut();
  await waitForConnection(page, "disconnected");
  expect(await page.locator("#pagewire-notice").count()).toBe(0);
  await shows(page, "#pagewire-notice", "Reconnecting…");
  expect(await page.locator("#pagewire-notice").evaluate((node) => getComputedStyle(node).pointerEvents)).toBe("none");
  await page.click("#add", { clickCount: 2 });
  proxy.refuseConnections(false);
  await shows(page, "output", "2");
  expect(user.log()).toEqual(["add 0", "add 1"]);
  expect(await page.locator("#pagewire-notice").count()).toBe(0);
});

test.each(["online", "visibilitychange"])("%s retries at once, and the app's notice stands in", async (type) => {
  const { page, proxy } = await open();
  await page.evaluate(() => window.replaceNotice((text) => window.heard.push(`notice ${text}`)));
  await page.clock.install();
  proxy.refuseConnections();
  proxy.cut();
  await waitForConnection(page, "disconnected");
  await page.clock.pauseAt(Date.now() + 5000);
  expect(await heard(page)).toContain("notice Reconnecting…");
  expect(await page.locator("#pagewire-notice").count()).toBe(0);
  proxy.refuseConnections(false);
  // No timer runs now, so only the event can start an attempt.
  await expect
    .poll(async () => {
      await page.evaluate((type) => document.dispatchEvent(new Event(type, { bubbles: true })), type);
      await sleep(100);
      return (await heard(page)).slice(-2);
    })
    .toEqual(["notice undefined", "connect"]);
});

test("a change of network replaces the socket that it has killed", async () => {
  const { page, proxy } = await open();
  await page.clock.install();
  await page.clock.pauseAt(Date.now() + 1000);
  proxy.halfClose("server");
  await page.evaluate(() => {
    document.querySelector("#add").click();
    dispatchEvent(new Event("online"));
  });
  await expect.poll(() => page.textContent("output"), { timeout: 5000 }).toBe("1");
});

test("overlapping attempts to connect leave one socket, and lose no click", async () => {
  const { page, user } = await open();
  const sockets = [];
  page.on("websocket", (socket) => sockets.push(socket));
  await page.evaluate(async () => {
    const otherTab = new BroadcastChannel("pagewire");
    for (let turn = 0; turn < 10; turn++) {
      document.querySelector("#add").click();
      otherTab.postMessage(0);
      dispatchEvent(new Event("online"));
      otherTab.postMessage(0);
      await new Promise((resolve) => setTimeout(resolve, turn * 3));
    }
  });
  await shows(page, "output", "10");
  expect(user.log()).toHaveLength(10);
  await expect.poll(() => sockets.filter((socket) => !socket.isClosed()).length).toBe(1);
});

test("a tab whose timers stand still stays connected through the server's heartbeats", async () => {
  const page = await browser.newPage();
  const server = await app.startAnother({ SETTINGS: '{ "heartbeatMs": 600 }' });
  let pings = 0;
  page.on("websocket", (socket) => socket.on("framereceived", ({ payload }) => (pings += +(payload.length === 2))));
  await page.clock.install();
  await visit(page, server.url("/counter"));
  await page.clock.pauseAt(Date.now() + 1000);
  await expect.poll(() => pings).toBeGreaterThan(3);
  expect(await connections(page)).toEqual(["connect"]);
});

test("the hooks hear of a slow start and a slow event", async () => {
  const user = newUser(app);
  const proxy = await startProxy(app.port);
  const page = await browser.newPage();
  await page.routeWebSocket(/socket/, () => {});
  await page.goto(proxy.url(user.path()));
  await expect.poll(() => heard(page)).toEqual(["slow-start"]);

  const live = await browser.open(app.url(user.path()));
  await live.click("#slow");
  await expect.poll(() => heard(live)).toContain("slow-event click slow");
  user.store({ release: true });
  await shows(live, "output", "100");
});

test("a duplicated tab, with the same HTML, is a view of its own", async () => {
  const first = await browser.newPage();
  const html = await (await first.goto(app.url("/counter"))).text();
  await first.click("button");
  await shows(first, "button", "count 1");
  const second = await first.context().newPage();
  await second.route("**/counter", (route) => route.fulfill({ contentType: "text/html", body: html }));
  await second.context().grantPermissions(["local-network-access"]);
  await visit(second, app.url("/counter"));
  await second.click("button", { clickCount: 3 });
  await shows(second, "button", "count 3");
  await first.click("button");
  await shows(first, "button", "count 2");
  expect(await connections(first)).toEqual(["connect"]);
});

describe("with a back-forward cache", () => {
  const using = useBrowser("chromium", { backForwardCache: true });

  test("a restored page reconnects with its state", async () => {
    const { page } = await open({ using });
    await page.click("#add");
    await shows(page, "output", "1");
    await page.click("#away");
    await shows(page, "button", "count 0");
    // Playwright loses track of a restored page, so it is driven through the protocol.
    const devtools = await page.context().newCDPSession(page);
    const run = async (expression) =>
      (await devtools.send("Runtime.evaluate", { expression, returnByValue: true })).result.value;
    await run("history.back()");
    await expect
      .poll(() => run("heard.filter((name) => /connect/.test(name))"))
      .toEqual(["connect", "disconnect", "connect"]);
    await run("document.querySelector('#add').click()");
    await expect.poll(() => run("document.querySelector('output').textContent")).toBe("2");
  });
});

test("an error in a handler stays in its view, which goes on", async () => {
  const { page } = await open();
  await page.click("#throw");
  await page.click("#add");
  await shows(page, "output", "1");
  expect(await connections(page)).toEqual(["connect"]);
});

test("under a base path and with no cookie, a page goes live, is rebuilt and falls back to HTTP", async () => {
  const config = 'import pagewire from "pagewire/vite";\nexport default { base: "/shop/", plugins: [pagewire()] };';
  const shop = await startApp({ fixture: "recovery", mode: "build", files: { "vite.config.ts": config } });
  const proxy = await startProxy(shop.port);
  const page = await browser.open(proxy.url("/shop/counter"));
  await page.click("button");
  await shows(page, "button", "count 1");
  // The next server is up first: after a long outage, each of the blocked attempts would wait for seconds.
  proxy.setTarget((await shop.startAnother()).port);
  proxy.refuseUpgrades();
  await shop.stop();
  await waitForConnection(page);
  await page.click("button");
  await shows(page, "button", "count 2");
  expect(await page.context().cookies()).toEqual([]);
}, 60_000);

describe("the HTTP fallback", () => {
  test("works behind a balancer that takes turns, and through a drain", async () => {
    const [one, two] = await Promise.all([app.startAnother(), app.startAnother()]);
    const { page, proxy, user, loads } = await open({ blocked: true, ports: [one.port, two.port] });
    for (let count = 1; count <= 10; count++) {
      await page.click("#add");
      await shows(page, "output", `${count}`);
    }
    expect((await heard(page)).filter((name) => name === "connect")).toHaveLength(1);
    await page.click("#slow");
    await expect.poll(user.log).toContain("slow began");
    const stopped = Promise.all([one.stop(), two.stop()]);
    await Promise.all([one.waitForOutput("Draining"), two.waitForOutput("Draining")]);
    await page.click("#changing");
    user.store({ release: true });
    await stopped;
    proxy.setTarget(app.port);
    await shows(page, "#changing", "1");
    await shows(page, "output", "110");
    expect(loads.count).toBe(0);
  });

  test("is used where a proxy lets the handshake through and nothing after it", async () => {
    const page = await browser.newPage();
    await page.routeWebSocket(/socket/, (socket) => socket.onMessage(() => socket.close()));
    await visit(page, app.url("/counter"));
    await page.click("button");
    await shows(page, "button", "count 1");
  });

  test("is not used after a mere outage", async () => {
    const { page, proxy } = await open();
    const polls = [];
    let attempts = 0;
    page.on("request", (request) => request.url().includes("/poll") && polls.push(request.url()));
    page.on("websocket", () => attempts++);
    proxy.refuseConnections();
    proxy.cut();
    await expect.poll(() => attempts).toBeGreaterThan(3);
    proxy.refuseConnections(false);
    await waitForConnection(page);
    expect(polls).toEqual([]);
  });

  test("is left soon after WebSockets work again", async () => {
    const { page, proxy } = await open({ blocked: true });
    let patches = 0;
    page.on("websocket", (socket) => socket.on("framereceived", ({ payload }) => (patches += +(payload[1] === 1))));
    proxy.refuseUpgrades(false);
    let clicks = 0;
    await expect
      .poll(
        async () => {
          await page.click("#add");
          clicks++;
          return patches;
        },
        { interval: 200 },
      )
      .toBeGreaterThan(0);
    await shows(page, "output", `${clicks}`);
  });
});
