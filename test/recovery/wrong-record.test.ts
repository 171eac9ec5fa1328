import { describe, expect, test } from "vitest";
import { MEMO, openRecords } from "./records-app.ts";

const ROWS = ["index", "prop", "keyless"].map((list) => `#${list} li:nth-child(2) button`);
const LONE = ["#single", "#wrapped", "#accept", "#titled", "#bound"];
const SAFE = ["#keyed li:nth-child(2) button", "#count", "#count"];
const FIELDS = ["#search", "#draft", "#loose"];

const faults = {
  "a cut": async () => {},
  "a deploy": (app) => app.deploy(),
  "a crash": (app) => app.crash(),
};

describe.each(MEMO)("with memo: $memo", ({ memo }) => {
  const open = (path, options?) => openRecords(path, { memo, ...options });

  describe.each(Object.entries(faults))("across %s", (_, fault) => {
    test("every waiting event arrives while the data is as it was", async () => {
      const { app, tab, user } = await open("/lists");
      await tab.cut();
      await tab.click(...ROWS, ...LONE, ...SAFE);
      await fault(app);
      await tab.reconnect();
      expect(user.log().join()).toBe(
        "index B,prop B,keyless B,single A,wrapped A,accept A,titled Title A,bound A,keyed B,count 0,count 1",
      );
      expect([tab.drops, tab.notice]).toEqual([[], ""]);
    });

    test.each([
      ["inserted", ["N", "A", "B", "C"]],
      ["reordered", ["B", "A", "C"]],
    ])("with rows %s, only a keyed row, a counter and a form get theirs, and the user is told", async (_, ids) => {
      const { app, tab, user, change } = await open("/lists");
      await tab.cut();
      await tab.click(...ROWS, ...LONE, ...SAFE);
      await tab.type("[name=note]", "hello\n");
      await change({ ids });
      await fault(app);
      await tab.reconnect();
      expect(user.log()).toEqual(["keyed B", "count 0", "count 1", "form hello"]);
      expect(tab.drops).toHaveLength(8);
      expect(tab.notice).toContain("was not carried out");
    });

    test("clicks on rows that the user has changed all count, in order", async () => {
      const { app, tab } = await open("/lists");
      await tab.cut();
      await tab.click(...Array(3).fill("#own li .more"), "#own li:nth-child(2) .remove", "#own li:nth-child(1) .more");
      await fault(app);
      await tab.reconnect();
      expect([tab.text("#own"), tab.drops]).toEqual(["A4C0D0", []]);
    });

    test("text that was typed under one note is not saved to the one that was opened meanwhile", async () => {
      const { app, tab, user } = await open("/editor");
      await tab.cut();
      await tab.click("#open-B");
      await tab.type("#text", "xy");
      await fault(app);
      await tab.reconnect();
      expect(tab.text("h1")).toBe("B");
      expect(tab.value("#text")).toMatch(/^B:B+$/);
      expect(tab.value("#pagewire-notice textarea")).toMatch(/^A:A+xy$/);
      expect(user.log()).toEqual([]);
    });

    test("nor is text whose edit was still unanswered when the other note showed", async () => {
      const { app, tab, user } = await open("/editor");
      tab.network.setDelay(100);
      await tab.click("#open-B");
      await app.clock.pass(150);
      await tab.type("#text", "x");
      await tab.shows("h1", "B");
      await tab.cut();
      await tab.type("#text", "y");
      await fault(app);
      await tab.reconnect();
      await app.clock.until(() => expect(tab.value("#pagewire-notice textarea")).toMatch(/^A:A+xy$/));
      expect(tab.value("#text")).toMatch(/^B:B+$/);
      expect(user.log()).toEqual([]);
    });

    test("a field whose edit was cut off, and which was edited again, still takes the next note's text", async () => {
      const { app, tab } = await open("/editor");
      tab.network.stall("down");
      await tab.type("#text", "x");
      await tab.cut();
      tab.network.resume();
      await tab.type("#text", "y");
      await fault(app);
      await tab.reconnect();
      await tab.click("#open-B");
      await tab.shows("h1", "B");
      expect(tab.value("#text")).toMatch(/^B:B+$/);
    });

    test("Yes goes to the record that the user has asked about last, as in a browser", async () => {
      const { app, tab, user } = await open("/editor");
      await tab.click("#ask-A");
      expect(tab.text("h2")).toBe("Delete A?");
      await tab.cut();
      await tab.click("#ask-B", "#yes");
      await fault(app);
      await tab.reconnect();
      expect(user.log()).toEqual(["delete B"]);
    });

    test("an event and the text of one account do not pass to the next", async () => {
      const { app, tab, user, logIn } = await open("/account", { user: "ann" });
      for (const field of FIELDS) await tab.fill(field, "of Ann");
      expect(tab.text("output")).toBe("ann,of Ann");
      await tab.cut();
      await tab.click("#cancel");
      await fault(app);
      await logIn("bob");
      await tab.reconnect();
      await tab.shows("output", "bob,");
      expect(FIELDS.map((field) => tab.value(field))).toEqual(["", "", ""]);
      expect(tab.notice).toContain("was not carried out");
      expect(user.log()).toEqual([]);
    });
  });

  test("the next account starts afresh although the server had not noticed the cut, and had made a page for nobody", async () => {
    const { app, tab, user, logIn } = await open("/account", { user: "ann" });
    tab.network.refuseConnections();
    tab.network.halfClose("client");
    await app.clock.until(() => tab.connection === "disconnected");
    await tab.click("#cancel");
    await logIn("bob");
    await app.clock.pass(1000);
    await tab.reconnect();
    await tab.shows("output", "bob,");
    expect(user.log()).toEqual([]);
  });

  describe("with no cut", () => {
    test("a click that crosses another user's change acts on what was on screen, or on nothing", async () => {
      const { tab, user, change } = await open("/lists");
      tab.network.stall("down");
      await change({ ids: ["N", "A", "B", "C"] });
      await tab.click(...ROWS, ...LONE, ...SAFE);
      tab.network.resume();
      await tab.settled();
      expect(user.log()).toEqual(["keyed B", "count 0", "count 1"]);
      expect([tab.drops.length, tab.text("h2")]).toEqual([8, "Title N"]);
      await tab.click("#single");
      expect(user.log()).toContain("single N");
    });

    test("typing that began under one note never reaches the next, however long it goes on", async () => {
      const { app, tab, user } = await open("/editor");
      tab.network.setDelay(100);
      tab.find("#text").focus();
      tab.find("#open-B").click();
      for (const key of "abcdefghijklmnop") {
        await tab.type(tab.document.activeElement, key);
        await app.clock.pass(40);
      }
      await tab.settled();
      expect([tab.text("h1"), user.log()]).toEqual(["B", []]);
      expect(tab.value("#text")).toMatch(/^B:B+$/);
      expect(tab.value("#pagewire-notice textarea")).toMatch(/^A:A+abcdefghijklmnop$/);
    });

    test("a handler that ends the session keeps only what it sets afterwards", async () => {
      const { tab, user } = await open("/account", { user: "ann" });
      for (const field of FIELDS) await tab.fill(field, "of Ann");
      await tab.click("#change");
      await tab.shows("output", "bob,,at once");
      user.store({ release: true });
      await tab.shows("output", "bob,,at once,later");
      expect(FIELDS.map((field) => tab.value(field))).toEqual(["", "", ""]);
    });

    test.each(["#order", "#move"])(
      "the slow handler of %s does not move a user who has followed a link",
      async (id) => {
        const { app, tab, user, logged } = await open("/account");
        await tab.click(id);
        await tab.click("#away");
        await tab.shows("h1", "Elsewhere");
        user.store({ release: true });
        await (id === "#order" ? tab.shows("#user", "buyer") : logged("began", "moved"));
        await app.clock.pass(5000);
        await tab.fill("#search", "still here");
        expect(tab.texts("#searched, h1")).toEqual(["still here", "Elsewhere"]);
      },
    );
  });

  describe("after a crash", () => {
    test("Yes deletes the record that the dialog shows", async () => {
      const { app, tab, user } = await open("/editor");
      for (const button of ["#ask-A", "#no", "#ask-B"]) await tab.click(button);
      expect(tab.text("h2")).toBe("Delete B?");
      await tab.cut();
      await app.crash();
      await tab.click("#yes");
      await tab.reconnect();
      expect(user.log()).toEqual(["delete B"]);
    });

    test.each([6000, 60_000])("an editor that has switched to a note of %i bytes saves to that note", async (size) => {
      const { app, tab, user } = await open("/editor", { stored: { size } });
      await tab.click("#open-B");
      await tab.type("#text", "x");
      await tab.cut();
      await app.crash();
      await tab.type("#text", "y");
      await tab.reconnect();
      expect(user.log()).toEqual(["save B B x", "save B B y"]);
    });

    test("what was typed into a useForm meanwhile does not reach the record that it shows afterwards", async () => {
      const { app, tab, user, change } = await open("/queue");
      await tab.cut();
      await tab.fill("[name=note]", "for A");
      await change({ ids: ["B"] });
      await app.crash();
      await tab.reconnect();
      expect([tab.text("h1"), tab.value("#pagewire-notice textarea")]).toEqual(["Title B", "for A"]);
      await tab.type("[name=note]", "\n");
      expect(user.log()).toEqual(["B"]);
    });
  });

  describe("a draft that only the browser has", () => {
    test("is taken from a form that shows another record, and offered for copying", async () => {
      const { app, tab, user, change } = await open("/drafts");
      await tab.check("#row1 [name=paid]");
      await tab.fill("#row1 [name=name]", "for B");
      await tab.fill("#queue input", "for A");
      await tab.fill("#chat input", "for anyone");
      await change({ ids: ["B", "C"] });
      await app.clock.until(() => expect(tab.value("#pagewire-notice textarea")).toBe("for B\n\nfor A"));
      for (const form of ["#row1", "#queue", "#chat"]) await tab.submit(form);
      expect(user.log()).toEqual(["C ", "B Title B", "B for anyone"]);
    });

    test("stays while its row does, and goes with no notice once it has been sent", async () => {
      const { tab, user, change } = await open("/drafts");
      await tab.fill("#row0 [name=name]", "sent");
      await change({ ids: ["A", "B"] });
      await tab.shows("p", "AB");
      await tab.submit("#row0");
      await change({ ids: ["B"] });
      await tab.shows("p", "B");
      expect([tab.value("#row0 [name=name]"), user.log(), tab.notice]).toEqual(["", ["A sent"], ""]);
    });
  });
});
