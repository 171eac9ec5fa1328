import { describe, expect, test } from "vitest";
import { CHECKPOINT_DELTA } from "../../runtime/protocol.ts";
import { MEMO, openRecords } from "./records-app.ts";

async function crash({ app, tab }) {
  await tab.cut();
  await app.crash();
  await tab.reconnect();
}

describe.each(MEMO)("with memo: $memo", ({ memo }) => {
  const open = (path) => openRecords(path, { memo });

  describe("a crash", () => {
    test("keeps all that was confirmed: in large state, changed in place, shared, or of a registered class", async () => {
      const { app, tab } = await open("/large");
      await tab.click("#choose", "#move", "#remove", "#tag", "#price");
      await tab.fill("#short", "typed");
      expect(tab.text("output")).toBe("999 901 6 new 1250 30000");
      await crash({ app, tab });
      await tab.click("#toggle");
      expect(tab.texts("#toggle, output")).toEqual(["true", "999 901 6 new 1250 30000"]);
      expect(tab.value("#short")).toBe("typed");
    });

    test.each(["#save", "#loose"])(
      "takes back what %s set before it was cut off, and keeps what was typed",
      async (id) => {
        const { app, tab } = await open("/form");
        await tab.fill("#extra", "hidden meanwhile");
        await tab.click(id);
        await tab.fill("#text", "meanwhile");
        expect(tab.texts("output, #save")).toEqual(["9", "Saving…"]);
        await crash({ app, tab });
        expect([tab.text("#save"), tab.value("#text"), tab.value("#extra")]).toEqual([
          "Save",
          "meanwhile",
          "hidden meanwhile",
        ]);
        expect(tab.notice).toContain("was interrupted");
      },
    );

    test("keeps a field's text that is too large for a checkpoint", async () => {
      const { app, tab, user } = await open("/form");
      await tab.fill("#text", "y".repeat(600_000));
      expect(tab.text("output")).toBe("600000");
      await crash({ app, tab });
      await tab.shows("output", "600000");
      await tab.click("#send");
      expect(user.log()).toEqual([`send ${"y".repeat(20)}`]);
    });
  });

  describe("a failing load", () => {
    test.each([true, 503])("(%s) leaves the page as it is, says so, and is tried again", async (broken) => {
      const { app, tab, user, change } = await open("/form");
      app.allowErrors(/The database is down/);
      await tab.fill("#text", "draft");
      await change({ broken });
      expect(tab.notice).toContain("could not be updated");
      await tab.fill("#text", "draft goes on");
      expect(tab.text("output")).toBe("13");
      user.store({ ids: ["N"] });
      await tab.shows("h1", "Title N");
      expect([tab.notice, tab.value("#text")]).toEqual(["", "draft goes on"]);
    });

    test("does the same for a rebuild", async () => {
      const { app, tab, user } = await open("/form");
      await tab.fill("#text", "draft");
      user.store({ broken: 503 });
      await app.deploy();
      await tab.shows("#pagewire-notice", "Reconnecting…");
      user.store({ ids: ["N"] });
      await tab.shows("h1", "Title N");
      expect(tab.value("#text")).toBe("draft");
    });

    test("still shows the error page for a record that has gone", async () => {
      const { tab, change } = await open("/form");
      await change({ broken: 404 });
      expect(tab.text("h1")).toBe("404");
    });
  });

  describe("a limit", () => {
    test("holds back the click that would send the text from before a refused paste", async () => {
      const { tab, user } = await open("/form");
      await tab.fill("#text", "earlier");
      await tab.fill("#text", "z".repeat(1_100_000));
      await tab.click("#send");
      expect(tab.drops).toHaveLength(3);
      expect(tab.notice).toContain("the limit is 1024 KB");
      expect(tab.value("#text").length).toBe(1_100_000);
      await tab.fill("#text", "shorter");
      await tab.click("#send");
      expect([tab.text("output"), user.log()]).toEqual(["7", ["send shorter"]]);
      await tab.clock.until(() => tab.notice === "");
    });

    test("refuses a search parameter that no request could carry, and the page can still reconnect", async () => {
      const { app, tab } = await open("/form");
      app.allowErrors(/maxUrlBytes/);
      await tab.fill("#query", "q".repeat(20_000));
      expect(tab.notice).toContain("too long");
      expect([tab.url.searchParams.get("q"), tab.value("#query").length]).toEqual([null, 20_000]);
      await tab.cut();
      await tab.reconnect();
      await tab.fill("#query", "fine");
      await app.clock.until(() => tab.url.searchParams.get("q") === "fine");
    });
  });

  test("a handler that throws has its commands undone, and shows a notice", async () => {
    const { app, tab } = await open("/form");
    const row = tab.find("#row");
    const state = () => [row.hidden, row.style.display, row.className, row.title].join();
    tab.network.stall("down");
    await tab.click("#hide");
    tab.network.resume();
    await app.clock.until(() => tab.notice.includes("Something went wrong"));
    expect(state()).toBe("false,flex,plain,");
    await tab.fill("#text", "a patch");
    tab.network.stall("down");
    await tab.click("#hide");
    expect(row.className).toBe("plain gone");
    tab.network.resume();
    await tab.settled();
    expect(state()).toBe("false,flex,plain,");
    expect(app.errors.splice(0)).toEqual([new Error("No."), new Error("No.")]);
  });

  test("a cookie and a redirect arrive when their handler ends during a drain", async () => {
    const { app, tab, user, logged } = await open("/account");
    tab.network.setDelay(100);
    await tab.click("#order");
    await logged("began");
    const drained = app.server.drain();
    await app.clock.pass(1000);
    user.store({ release: true });
    await app.clock.finish(drained);
    expect(tab.url.pathname).toBe("/thanks");
    await app.start();
    await tab.fill("#search", "after");
    await tab.shows("#searched", "after");
    expect(tab.text("#user")).toBe("buyer");
  });
});

test("small changes to a large state take few bytes, their checkpoints included", async () => {
  const { app, tab } = await openRecords("/large", { memo: false });
  const [{ received }] = tab.network.sockets;
  const bytes = () => Buffer.concat(received).length;
  await app.clock.until(() => bytes() > 50_000);
  const [short, toggle, move, remove] = ["#short", "#toggle", "#move", "#remove"].map((id) => tab.find(id));
  for (const [change, limit, act] of [
    ["a keystroke beside 30 KB", 100, () => tab.type(short, "k")],
    ["a toggle beside 30 KB", 100, () => toggle.click()],
    ["moving one of 1,000 rows", 200, () => move.click()],
    ["removing one of 1,000 rows", 90, () => remove.click()],
  ]) {
    received.length = 0;
    for (let count = 1; count <= 20; count++) {
      await act();
      await app.clock.pass(200);
    }
    expect(
      received.filter((frame) => frame[2] === CHECKPOINT_DELTA),
      change,
    ).toHaveLength(20);
    expect(bytes() / 20, change).toBeLessThanOrEqual(limit);
  }
});
