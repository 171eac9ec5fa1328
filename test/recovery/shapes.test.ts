import { describe, expect, test } from "vitest";
import { MEMO, openRecords } from "./records-app.ts";

const SHAPES = ["#guarded", "#ref", "#date", "#bytes", "#status", "#charge", "#nested"];

describe.each(MEMO)("with memo: $memo", ({ memo }) => {
  const open = (options?, path = "/shapes") => openRecords(path, { memo, ...options });

  describe.each([
    ["a cut", async () => {}],
    ["a deploy", (app) => app.deploy()],
  ])("across %s", (_, fault) => {
    test.each([
      [1, ["guarded", "ref", "date", "bytes", "send", "charge", "nested"]],
      // A ref is changed in place, which nothing can see.
      [2, ["ref"]],
    ])("handlers of every shape that were clicked for invoice 1 meet invoice %i", async (number, log) => {
      const { app, tab, user, change } = await open();
      await tab.cut();
      await tab.click(...SHAPES);
      await change({ number });
      await fault(app);
      await tab.reconnect();
      expect(user.log()).toEqual(log);
    });
  });

  test("a click that crosses a change of its record's amount or status is dropped", async () => {
    const { tab, user, change } = await open();
    tab.network.stall("down");
    await change({ number: 2 });
    await tab.click("#charge", "#status");
    tab.network.resume();
    await tab.settled();
    expect([tab.text("h1"), tab.drops.length, user.log()]).toEqual(["Invoice 2", 2, []]);
  });

  describe("a query whose load fails", () => {
    test("is not taken on from a link until it has loaded", async () => {
      const { tab, user } = await open({ stored: { failing: 2 } });
      await tab.click("#next");
      expect(tab.notice).toContain("could not be updated");
      await tab.click("#param");
      expect(user.log()).toEqual(["param"]);
      expect(tab.url.search).not.toContain("number");
      user.store({});
      await tab.shows("h1", "Invoice 2");
      expect([tab.notice, tab.url.searchParams.get("number")]).toEqual(["", "2"]);
    });

    test("names no record for a click when useSearchParam has set it", async () => {
      const { tab, user } = await open({ stored: { failing: 2 } });
      await tab.click("#second");
      expect(tab.notice).toContain("could not be updated");
      await tab.click("#param");
      expect([tab.drops.length, user.log()]).toEqual([1, []]);
    });
  });

  test("a link works while the guards cannot be run again, and the click before it does not", async () => {
    const { app, tab, user } = await open();
    app.allowErrors(/The database is down/);
    user.store({ broken: true });
    await tab.click("#coupon");
    expect(tab.notice).toContain("could not be updated");
    await tab.click("#guarded", "#away");
    await tab.shows("h1", "Elsewhere");
    expect([tab.url.pathname, user.log()]).toEqual(["/elsewhere", []]);
  });

  test("a link that is followed offline waits behind the events that wait", async () => {
    const { tab, user } = await open();
    await tab.cut();
    await tab.click("#guarded", "#away");
    await tab.reconnect();
    await tab.shows("h1", "Elsewhere");
    expect([tab.url.pathname, user.log()]).toEqual(["/elsewhere", ["guarded"]]);
  });

  test("a slow handler's redirect survives a link that changes only the query", async () => {
    const { tab, user } = await open();
    await tab.click("#pay", "#next");
    await tab.shows("h1", "Invoice 2");
    user.store({ release: true });
    await tab.shows("h1", "Thanks");
    expect([tab.url.pathname, user.log()]).toEqual(["/thanks", ["began"]]);
  });

  test("what another user's subscriber does is no part of the publisher's event", async () => {
    const { app, tab, user, logged } = await open();
    await app.open(`${user.path("/shapes")}&guest`);
    await tab.click("#greet");
    await logged("began", "began");
    user.store({ release: true });
    await app.clock.until(() => app.errors.length > 0);
    expect(app.errors.splice(0)).toEqual([new Error("No guests.")]);
    await tab.click("#rename");
    expect([tab.text("output"), tab.notice]).toEqual(["new,,", ""]);
  });

  test("taking the session's last value back keeps the page's state", async () => {
    const { tab } = await open();
    await tab.click("#coupon");
    await tab.fill("#text", "address");
    await tab.shows("output", "old,address,X");
    await tab.click("#no-coupon");
    await tab.shows("output", "old,address,");
    await tab.click("#rename");
    await tab.shows("output", "new,address,");
  });

  test("a change in place to an object that two values share survives a crash", async () => {
    const { app, tab } = await open();
    await tab.click("#choose", "#rename");
    expect(tab.text("output")).toBe("new,,");
    await tab.cut();
    await app.crash();
    await tab.reconnect();
    expect(tab.text("output")).toBe("new,,");
  });

  test("the rest of a text whose field has become another record's goes to the notice", async () => {
    const { tab, user } = await open({}, "/editor");
    tab.network.stall("down");
    await tab.click("#open-B");
    await tab.type("#text", "x");
    tab.network.resume();
    await tab.shows("h1", "B");
    await tab.type(tab.document.activeElement, "yz");
    expect(tab.value("#pagewire-notice textarea")).toMatch(/^A:A+xyz$/);
    expect(user.log()).toEqual([]);
  });
});
