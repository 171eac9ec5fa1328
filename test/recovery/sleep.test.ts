import { describe, expect, test } from "vitest";
import { simulateApp } from "../support/simulated/app.ts";

const MINUTE = 60_000;

const page = (hooks, markup) => `
import * as pagewire from "pagewire";
import { setTimeout as sleep } from "node:timers/promises";
const { useState, useAsync, useChannel, useFlow, useForm, usePresence } = pagewire;
const news = pagewire.channel("news");
const anything = { "~standard": { version: 1, vendor: "test", validate: (value) => ({ value }) } };
export default function Page() {
  const [count, setCount] = useState(0);
  const [text, setText] = useState("");
  ${hooks}
  return (
    <main>
      <button id="count" onClick={() => setCount(count + 1)}>{count}</button>
      <input id="text" value={text} onInput={(event) => setText(event.value)} />
      <output>{text}</output>
      <input id="loose" />
      ${markup}
    </main>
  );
}`;

describe.each([{ memo: false }, { memo: true }])("with memo $memo", ({ memo }) => {
  async function open(hooks = "", markup = "", config = "{ sleepAfterMs: 60_000 }") {
    const files = { "pages/index.tsx": page(hooks, markup), "pages/_app.ts": `export default ${config};` };
    const app = await simulateApp({ files, memo });
    const tab = await app.open("/");
    const hide = (hidden = true) => {
      Object.defineProperty(Object.getPrototypeOf(tab.document), "hidden", { value: hidden, configurable: true });
      return tab.fire("visibilitychange");
    };
    const viewsAfter = async (ms) => {
      await app.clock.pass(ms);
      return app.server.real.hub.views.size;
    };
    return { app, tab, hide, viewsAfter };
  }

  test("a hidden tab gives up its view, and has its state and text back when it is looked at", async () => {
    const { tab, hide, viewsAfter } = await open("useAsync(() => 1, []);");
    await tab.click("#count");
    await tab.fill("#text", "kept");
    await tab.fill("#loose", "too");
    expect(await viewsAfter(2 * MINUTE)).toBe(1);
    await hide();
    expect([await viewsAfter(MINUTE - 1000), await viewsAfter(2000), await viewsAfter(10 * MINUTE)]).toEqual([1, 0, 0]);
    tab.network.stall("down");
    await hide(false);
    await tab.click("#count");
    tab.network.resume();
    await tab.shows("#count", "2");
    expect([tab.text("output"), tab.value("#text"), tab.value("#loose")]).toEqual(["kept", "kept", "too"]);
    expect([tab.heard.filter((news) => news !== "connect"), tab.notice, tab.pageLoads]).toEqual([[], "", 1]);
    expect(await viewsAfter(2 * MINUTE)).toBe(1);
    await hide();
    expect(await viewsAfter(2 * MINUTE)).toBe(0);
  });

  test("an event in a sleeping tab wakes it, and it falls asleep again", async () => {
    const { tab, hide, viewsAfter } = await open();
    await hide();
    expect(await viewsAfter(2 * MINUTE)).toBe(0);
    await tab.click("#count");
    await tab.shows("#count", "1");
    expect(await viewsAfter(2 * MINUTE)).toBe(0);
  });

  test("an event that crosses the offer to sleep runs once", async () => {
    const { tab, hide, viewsAfter } = await open();
    await hide();
    await viewsAfter(MINUTE - 500);
    tab.network.stall("down");
    await viewsAfter(1000);
    await tab.click("#count");
    tab.network.resume();
    expect([await viewsAfter(1000), await viewsAfter(MINUTE)]).toEqual([1, 0]);
    expect([tab.text("#count"), tab.drops]).toEqual(["1", []]);
  });

  test("its checkpoint does not expire while it sleeps", async () => {
    const config = "{ sleepAfterMs: 60_000, settings: { checkpointMaxAgeMs: 600_000 } }";
    const { tab, hide, viewsAfter } = await open("", "", config);
    await tab.click("#count");
    await hide();
    await viewsAfter(25 * MINUTE);
    await hide(false);
    await tab.click("#count");
    await tab.shows("#count", "2");
  });

  test("no tab sleeps without the option", async () => {
    const { hide, viewsAfter } = await open("", "", "{}");
    await hide();
    expect(await viewsAfter(10 * MINUTE)).toBe(1);
  });

  const button = (handler) => `<button id="act" onClick={${handler}} />`;

  test.each([
    ["a handler", "", button("() => sleep(150_000)")],
    ["useAsync", "useAsync(() => sleep(150_000), []);", button("() => {}")],
  ])("%s keeps it awake until it has ended", async (_, hooks, markup) => {
    const { tab, hide, viewsAfter } = await open(hooks, markup);
    await tab.click("#act");
    await hide();
    expect([await viewsAfter(140_000), await viewsAfter(MINUTE)]).toEqual([1, 0]);
  });

  test.each([
    ["state that is not restored", "const [, set] = useState(0, { restore: false });", button("() => set(1)")],
    ["state that cannot be saved", "const [, set] = useState();", button("() => set({ run() {} })")],
    ["a channel", "useChannel(news, () => {});", button("() => {}")],
    ["presence", 'usePresence("room", {});', button("() => {}")],
    ["a flow", "useFlow((flow) => flow.ask(() => null));", button("() => {}")],
    [
      "a password",
      "const form = useForm(anything, { onSubmit() {} });",
      `<input {...form.field("secret")} type="password" />${button('() => form.set("secret", "x")')}`,
    ],
  ])("%s keeps it awake", async (_, hooks, markup) => {
    const { tab, hide, viewsAfter } = await open(hooks, markup);
    await tab.click("#act");
    await hide();
    expect(await viewsAfter(5 * MINUTE)).toBe(1);
  });
});
