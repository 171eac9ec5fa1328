import { describe, expect, test } from "vitest";
import { MEMO, userOf } from "../recovery/records-app.ts";
import { simulateApp } from "../support/simulated/app.ts";
import { seededRandom } from "../support/simulated/random.ts";

async function open({ path = "/", blocked = false, memo = false, settings = {} } = {}) {
  const app = await simulateApp({ fixture: "recovery", memo, env: { SETTINGS: JSON.stringify(settings) } });
  const user = userOf(app);
  const browser = app.newBrowser();
  const { network } = browser;
  network.refuseUpgrades(blocked);
  return { app, user, network, clock: app.clock, tab: await app.open(user.path(path), browser) };
}

const connections = ({ heard }) => heard.filter((name) => name.endsWith("connect"));
const polls = ({ requests }) => requests.filter((path) => path.includes("/poll"));

describe.each([
  { transport: "a WebSocket", blocked: false },
  { transport: "the HTTP fallback", blocked: true },
])("over $transport", ({ blocked }) => {
  test.each(MEMO)("1,000 events each run once and in order through cuts, with memo: $memo", async ({ memo }) => {
    const { tab, network, clock } = await open({ path: "/sequence", blocked, memo });
    const random = seededRandom(memo ? 5 : 6);
    const target = tab.find("#target");
    for (let round = 0; round < 40; round++) {
      const fault = random.pick(["cut", "cut", "lose answers", "lose events", "half-close", "none"]);
      if (round % 4 !== 3) await tab.connected();
      network.setDelay(random.below(16));
      if (fault.startsWith("lose")) network.stall(fault === "lose answers" ? "down" : "up");
      for (let step = 0; step < 25; step++)
        target.dispatchEvent(new tab.window.CustomEvent("step", { detail: round * 25 + step }));
      await clock.pass(random.below(26));
      if (fault === "half-close") network.halfClose("client");
      else if (fault !== "none") network.cut();
      network.resume();
      await clock.settle();
    }
    await tab.shows("output", "1000");
    expect(tab.texts("li")).toEqual(Array.from({ length: 1000 }, (_, at) => `${at}`));
    expect([tab.drops, tab.pageLoads, polls(network).length > 0]).toEqual([[], 1, blocked]);
  });

  test("an event whose answer was lost is not run again, and its answer comes", async () => {
    const { tab, network, user } = await open({ blocked });
    await tab.click("#add");
    await tab.shows("output", "1");
    network.stall("down");
    await tab.click("#add");
    expect(user.log()).toEqual(["add 0", "add 1"]);
    network.cut();
    network.resume();
    await tab.click("#add");
    await tab.shows("output", "3");
    expect(user.log()).toEqual(["add 0", "add 1", "add 2"]);
  });
});

test("a socket that goes silent is replaced, and the click made meanwhile runs once", async () => {
  const { tab, network, user, clock } = await open();
  await tab.click("#add");
  network.halfClose("server");
  await tab.click("#add");
  await clock.pass(10_000);
  expect([tab.text("output"), user.log()]).toEqual(["2", ["add 0", "add 1"]]);
});

test("a brief drop shows nothing; a long one shows a notice, and clicks are kept", async () => {
  const { tab, network, user, clock } = await open();
  network.cut();
  await clock.pass(5000);
  expect([connections(tab), tab.notice]).toEqual([["connect", "disconnect", "connect"], ""]);
  await tab.cut();
  await clock.pass(1900);
  expect([tab.connection, tab.notice]).toEqual(["disconnected", ""]);
  await tab.shows("#pagewire-notice", "Reconnecting…");
  await tab.click("#add", "#add");
  network.refuseConnections(false);
  await tab.shows("output", "2");
  expect([user.log(), tab.notice]).toEqual([["add 0", "add 1"], ""]);
});

test.each(["online", "visibilitychange"])("%s retries at once", async (type) => {
  const { tab, network, clock } = await open();
  await tab.cut();
  await clock.pass(5000);
  network.refuseConnections(false);
  await tab.fire(type);
  expect(tab.connection).toBe("connected");
});

test("a change of network replaces the socket that it has killed", async () => {
  const { tab, network } = await open();
  network.halfClose("server");
  await tab.click("#add");
  await tab.fire("online");
  expect(tab.text("output")).toBe("1");
});

test("overlapping attempts to connect leave one socket, and lose no click", async () => {
  const { tab, network, user, clock } = await open();
  const otherTab = new tab.window.BroadcastChannel("pagewire");
  network.setDelay(4);
  for (let turn = 0; turn < 10; turn++) {
    tab.find("#add").click();
    otherTab.postMessage(0);
    tab.window.dispatchEvent(new tab.window.Event("online"));
    otherTab.postMessage(0);
    await clock.pass(turn * 3);
  }
  await tab.shows("output", "10");
  await clock.pass(1000);
  expect(user.log()).toHaveLength(10);
  expect(network.sockets.filter(({ isClosed }) => !isClosed)).toHaveLength(1);
});

test("a tab whose timers stand still stays connected through the server's heartbeats", async () => {
  const { tab, network, clock } = await open({ path: "/counter", settings: { heartbeatMs: 600 } });
  tab.timersStandStill = true;
  await clock.pass(6000);
  expect(network.sockets[0].received.filter(({ length }) => length === 2).length).toBeGreaterThan(3);
  expect(connections(tab)).toEqual(["connect"]);
});

test("a start or an event is called slow after its setting's time, and not before", async () => {
  const { app, tab, clock, user } = await open({ settings: { slowStartMs: 1000, slowEventMs: 300 } });
  await tab.click("#slow");
  await clock.pass(299);
  expect(tab.heard).toEqual(["connect"]);
  await clock.pass(5000);
  expect(tab.heard).toEqual(["connect", "slow-event click"]);
  user.store({ release: true });
  await tab.shows("output", "100");

  const late = app.newTab();
  late.network.setDelay(2000);
  await late.goto("/counter");
  await clock.pass(999);
  expect(late.heard).toEqual([]);
  await late.connected();
  expect(late.heard).toEqual(["slow-start", "connect"]);
});

test("a duplicated tab, with the same HTML, is a view of its own", async () => {
  const app = await simulateApp({ fixture: "recovery" });
  const browser = app.newBrowser();
  const cached = await app.fetchAs(browser, "/counter");
  const html = await app.clock.finish(cached.text());
  browser.network.cache.set("/counter", () => new Response(html, cached));
  const first = await app.open("/counter", browser);
  await first.click("button");
  const second = await app.open("/counter", browser);
  await second.click("button", "button", "button");
  await second.shows("button", "count 3");
  await first.click("button");
  expect([first.text("button"), connections(first)]).toEqual(["count 2", ["connect"]]);
});

test("an error in a handler stays in its view, which goes on", async () => {
  const { app, tab } = await open();
  await tab.click("#throw", "#add");
  await tab.shows("output", "1");
  expect([connections(tab), app.errors.splice(0)]).toEqual([["connect"], [expect.any(SyntaxError)]]);
});

describe("the HTTP fallback", () => {
  test("is used where a proxy lets the handshake through and nothing after it", async () => {
    const app = await simulateApp({ fixture: "recovery" });
    const browser = app.newBrowser();
    browser.network.dropsOpenSockets = true;
    const tab = await app.open("/counter", browser);
    await tab.click("button");
    await tab.shows("button", "count 1");
    expect(polls(browser.network)).not.toEqual([]);
  });

  test("is not used after a mere outage", async () => {
    const { tab, network, clock } = await open();
    await tab.cut();
    await clock.until(() => network.sockets.length > 10);
    network.refuseConnections(false);
    await tab.connected();
    expect(polls(network)).toEqual([]);
  });

  test("is left soon after WebSockets work again", async () => {
    const { tab, network, clock } = await open({ blocked: true });
    await tab.click("#add");
    network.refuseUpgrades(false);
    await clock.pass(3000);
    network.requests.length = 0;
    await tab.click("#add");
    expect([tab.text("output"), polls(network)]).toEqual(["2", []]);
  });
});
