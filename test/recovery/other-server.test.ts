import { describe, expect, test } from "vitest";
import { simulateApp } from "../support/simulated/app.ts";
import { MEMO, userOf } from "./records-app.ts";

describe.each(MEMO)("with memo: $memo", ({ memo }) => {
  async function open(path = "/") {
    const app = await simulateApp({ fixture: "recovery", memo });
    const user = userOf(app);
    return { app, user, tab: await app.open(user.path(path)) };
  }

  /** A deploy, during which the page is used and the data changes. */
  async function deploy({ app, tab }, meanwhile) {
    await app.stop();
    await app.clock.until(() => tab.connection === "disconnected");
    await meanwhile();
    await app.start();
    await tab.fire("online");
  }

  test("a deploy lets handlers finish, passes later clicks to the next server, and a new hook costs no state", async () => {
    const { app, tab, user } = await open();
    await tab.click("#slow", "#add", "#changing");
    await tab.fill("#controlled", "sent");
    app.edit("pages/index.tsx", "<h1>Version 1</h1>", "<h1>Version 2</h1><hr />");
    app.edit("pages/index.tsx", "const [clicks,", 'const [label] = useState("new");\n  const [clicks,');
    const drained = app.server.drain();
    await app.clock.pass(1000);
    await tab.click("#changing");
    user.store({ release: true, motto: "loaded again" });
    await app.clock.finish(drained);
    await tab.click("#add");
    await app.start();
    await tab.settled();
    expect(tab.texts("h1,#motto,output,#changing,#echo")).toEqual(["Version 2", "loaded again", "102", "2", "sent"]);
    expect(user.log()).toEqual(["slow began", "add 0", "ended", "add 101"]);
    expect([tab.drops, tab.pageLoads]).toEqual([[], 1]);
  });

  test("a crash keeps the fields and the last keystrokes, and an event that may have run is not run again", async () => {
    const { app, tab, user } = await open();
    await tab.click("#add");
    await tab.check("#tick");
    await tab.select("#pick", "b");
    await tab.fill("#draft", "unsent text");
    await tab.type("#controlled", "sent");
    tab.network.stall("down");
    await tab.type("#controlled", "?");
    tab.find("#add").click();
    await app.clock.until(() => expect(user.log()).toEqual(["add 0", "add 1"]));
    await tab.cut();
    tab.network.resume();
    await app.crash();
    await tab.reconnect();
    expect(tab.texts("output, #echo")).toEqual(["1", "sent?"]);
    expect(["#controlled", "#draft", "#pick"].map((id) => tab.value(id))).toEqual(["sent?", "unsent text", "b"]);
    expect([tab.find("#tick").checked, tab.document.activeElement.id]).toEqual([true, "controlled"]);
    expect(tab.drops).toEqual(["drop input interrupted", "drop click interrupted"]);
    expect([user.log(), tab.pageLoads]).toEqual([["add 0", "add 1"], 1]);
  });

  test("another server takes over the state of keyed rows, a context and a form, and can hand it back", async () => {
    const { app, tab, user } = await open("/kinds");
    async function moveTo(server, items) {
      user.store({ items });
      tab.network.setTarget(server);
      await tab.cut();
      await tab.reconnect();
    }
    await tab.click("#b", "#b", "#c", "#darken");
    await tab.type("input", "nobody\n");
    await moveTo(await app.startAnother(), ["new", "c", "b"]);
    expect(tab.texts(".row")).toEqual(["new 0 dark", "c 1 dark", "b 2 dark"]);
    expect([tab.value("input"), tab.text(".error")]).toEqual(["nobody", "Not an address"]);
    await tab.click("#new");
    await moveTo(app.server, ["b", "new"]);
    expect([tab.texts(".row"), tab.pageLoads]).toEqual([["b 2 dark", "new 1 dark"], 1]);
  });

  describe("clicks made offline on a list of a, b and c", () => {
    const BUTTONS = ["keyed", "indexed", "fields", "alike"].flatMap((id) =>
      [1, 2].map((at) => `#${id} li:nth-child(${at}) button`),
    );

    test("all run if the list is the same", async () => {
      const { app, tab, user } = await open("/lists");
      await deploy({ app, tab }, () => tab.click(...BUTTONS, "#last button"));
      await tab.settled();
      expect([user.log().length, tab.drops]).toEqual([9, []]);
    });

    test("reach the same item or nothing if a has gone", async () => {
      const { app, tab, user } = await open("/lists");
      // A tab for each, since one dropped click may take later ones with it.
      const tabs = [];
      for (const _ of BUTTONS) tabs.push(await app.open(user.path("/lists")));
      await deploy({ app, tab }, async () => {
        await tab.click("#last button");
        for (const [index, each] of tabs.entries()) await each.click(BUTTONS[index]);
        user.store({ items: ["b", "c"] });
      });
      for (const each of [tab, ...tabs]) await each.settled();
      expect(user.log().sort()).toEqual(["keyed b", "last one"]);
      expect(tabs.flatMap(({ drops }) => drops)).toEqual(Array(7).fill("drop click target-changed"));
    });

    test("are dropped after one whose item has gone, since nobody knows what that would have set", async () => {
      const { app, tab, user } = await open("/lists");
      await deploy({ app, tab }, async () => {
        await tab.click(BUTTONS[0], BUTTONS[1]);
        user.store({ items: ["b", "c"] });
      });
      await tab.settled();
      expect([user.log(), tab.drops.length]).toEqual([[], 2]);
    });
  });

  test("a guard runs again, and its refusal stops a click that has waited", async () => {
    const { app, tab, user } = await open();
    await deploy({ app, tab }, () => tab.click("#add").then(() => user.store({ access: "forbidden" })));
    await tab.shows("h1", "403");
    expect(user.log()).toEqual(["ended"]);
  });

  test("a guard's redirect is followed", async () => {
    const { app, tab, user } = await open();
    await deploy({ app, tab }, () => user.store({ access: "login" }));
    await app.clock.until(() => expect(tab.url.pathname).toBe("/counter"));
  });

  test("a load that fails at first costs no state", async () => {
    const { app, tab, user } = await open();
    app.allowErrors(/The database is down/);
    await tab.click("#add");
    await deploy({ app, tab }, () => user.store({ broken: true }));
    await app.clock.until(() => user.log().includes("load failed"));
    expect(tab.text("output")).toBe("1");
    user.store({ motto: "back" });
    await tab.shows("#motto", "back");
    expect(tab.text("output")).toBe("1");
  });

  test("a page that was reached by a link is the one that comes back", async () => {
    const { app, tab } = await open();
    await tab.click("a");
    await tab.shows("button", "count 0");
    await tab.click("button");
    await deploy({ app, tab }, () => tab.click("button"));
    await tab.shows("button", "count 2");
  });
});
