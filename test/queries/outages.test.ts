import { describe, expect, test } from "vitest";
import { simulateApp } from "../support/simulated/app.ts";

describe.each([false, true])("with memo: %s", (memo) => {
  /** A live page of the data fixture, whose database is on the simulated disk. */
  async function open(path, first = {}) {
    const app = await simulateApp({ fixture: "data", env: { DATA: "data" }, memo });
    app.allowErrors(/The database is down/);
    const content = { records: { a: "A", b: "B" } };
    const store = {
      set: (changes) => app.disk.set("data/shop.json", JSON.stringify(Object.assign(content, changes))),
      reads: () => app.disk.get("data/shop.log").trim().split("\n").length,
    };
    store.set(first);
    return { app, store, tab: await app.open(`/shop/${path}`) };
  }

  /** Every text that the page has from now on. */
  function film(tab) {
    const seen = [tab.text("main")];
    const note = () => tab.text("main") === seen.at(-1) || seen.push(tab.text("main"));
    new tab.window.MutationObserver(note).observe(tab.document, {
      subtree: true,
      childList: true,
      characterData: true,
    });
    return seen;
  }

  test("a rebuild shows no fallback, keeps state and text, and does not wait for what was not there", async () => {
    const { app, store, tab } = await open("cards", { slow: ["b"] });
    await tab.shows("main", "[a]A 0 0 0(loaded)");
    await tab.click("b");
    await tab.click("#card button");
    await tab.fill("textarea", "Typed");
    await tab.settled();
    const seen = film(tab);
    store.set({ slow: ["a", "b"] });
    await app.crash();
    await app.clock.until(() => expect(store.reads()).toBe(4));
    await app.clock.pass(100);
    store.set({ slow: ["b"] });
    await tab.connected();
    expect([seen, tab.value("textarea")]).toEqual([["[a]A 1 2 1(loaded)"], "Typed"]);
    await tab.click("b");
    store.set({ slow: [] });
    await tab.shows("main", "[a]A 2 4 1B");
    expect(seen.at(-1)).toBe("[a]A 2 4 1B");
  });

  test("a rebuild that meets a failing read keeps the state below the ErrorBoundary", async () => {
    const { app, store, tab } = await open("cards");
    await tab.shows("main", "[a]A 0 0 0B");
    await tab.click("b");
    await tab.shows("main", "[a]A 1 2 0B");
    const seen = film(tab);
    store.set({ failing: true });
    await app.crash();
    await app.clock.until(() => store.reads() > 4);
    store.set({ failing: false });
    await tab.connected();
    await tab.click("#card button");
    await tab.shows("main", "[a]A 1 2 1B");
    expect(seen.join()).not.toContain("down");
  });

  test("a page outlasts a database that fails, in a read and in a rebuild", async () => {
    const { app, store, tab } = await open("note");
    await tab.fill("#draft", "Mine");
    store.set({ failing: true });
    await app.fetch("/shop/changed", { method: "POST" });
    await app.clock.until(() => expect(tab.notice).toContain("could not be updated"));
    store.set({ failing: false, records: { a: "A2" } });
    await tab.shows("h1", "a: A2");
    await app.clock.until(() => !tab.find("#pagewire-notice"));

    const seen = film(tab);
    const reads = store.reads();
    store.set({ failing: true });
    await app.crash();
    await app.clock.until(() => store.reads() > reads + 1);
    store.set({ failing: false });
    await tab.connected();
    expect([seen, tab.value("#draft")]).toEqual([["a: A2Save"], "Mine"]);
  });
});

test.each(["slow", "failing"])(
  "a click during a rebuild whose read is %s runs, on rows that had changed before",
  async (fault) => {
    const page = `
    import { existsSync, appendFileSync } from "node:fs";
    import { query, useQuery } from "pagewire";
    import { setTimeout as sleep } from "node:timers/promises";
    const rows = query("rows", async () => {
      if (existsSync("failing")) throw new Error("The database is down");
      while (existsSync("slow")) await sleep(100);
      return [{ id: 1, cents: existsSync("log") ? 20 : 10 }, { id: 2, cents: 30 }];
    });
    async function pay(cents) {
      appendFileSync("log", cents + " ");
      await rows.invalidate();
    }
    export default function Page() {
      return useQuery(rows).map(({ id, cents }) => <button key={id} id={"row" + id} onClick={() => pay(cents)}>{cents}</button>);
    }`;
    const app = await simulateApp({ files: { "pages/index.tsx": page } });
    app.allowErrors(/The database is down/);
    const tab = await app.open("/");
    await tab.click("#row1");
    await tab.shows("#row1", "20");
    app.disk.set(fault, "");
    await app.deploy();
    await app.clock.pass(3000);
    await tab.click("#row2");
    app.disk.delete(fault);
    await app.clock.pass(20_000);
    expect([app.disk.get("log"), tab.drops]).toEqual(["10 30 ", []]);
  },
);
